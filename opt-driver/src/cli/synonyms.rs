//! What other compilers and books call whilec's commands, passes and values.
//!
//! They are only suggested, and never accepted. Each is in lower case, without `-` or `_`.

/// What to write, and the names that stand for it.
pub(crate) type Synonyms = [(&'static str, &'static [&'static str])];

pub(crate) const COMMANDS: &Synonyms = &[
    ("whilec FILE", &["compile", "build", "make", "lower", "translate", "emit", "ir", "tac"]),
    ("whilec -O FILE", &["opt", "optimise", "optimize"]),
    ("whilec --emit while FILE", &["fmt", "format", "print", "pretty", "decompile"]),
    ("whilec --emit dot FILE", &["dot", "graph", "cfg"]),
    ("whilec --list-passes", &["passes", "list", "listpasses"]),
    ("whilec --version", &["version"]),
    ("run", &["exec", "execute", "eval", "evaluate", "interpret", "interp"]),
    ("run --trace", &["trace", "step", "debug"]),
    ("analyze", &["analysis", "dataflow", "table", "tables", "solve"]),
    ("analyze rd", &["rd"]),
    ("analyze lv", &["lv", "liveness"]),
    ("analyze ae", &["ae"]),
    ("analyze vb", &["vb"]),
    ("analyze cp", &["cp"]),
    ("analyze range", &["range"]),
    ("check", &["lint", "vet", "warn", "warnings"]),
    ("report", &["html", "explain", "view", "visualise", "visualize"]),
    ("verify", &["prove", "proof", "assert", "invariant", "invariants", "hoare"]),
    ("compare", &["diff", "cmp", "equiv", "equivalent"]),
    ("grade", &["mark", "marks", "grades", "grading", "score"]),
    ("fuzz", &["fuzzer", "test"]),
    ("completions", &["complete"]),
];

pub(crate) const PASSES: &Synonyms = &[
    ("fold", &["constprop", "constantprop", "constantpropagation", "cprop", "cp", "ccp", "sccp"]),
    ("fold", &["constfold", "constantfold", "constantfolding", "folding", "const", "constants"]),
    ("copy-prop", &["copypropagation", "copy", "copies"]),
    ("cse", &["gcse", "earlycse", "commonsubexpressions", "commonsubexpressionelimination"]),
    ("dce", &["adce", "deadcode", "deadcodeelimination"]),
    ("dse", &["deadstore", "deadstores", "deadstoreelimination"]),
    ("inline", &["inliner", "inlining"]),
    ("tail-recursion", &["tailcallelim", "tailcall", "tailcalls", "tco", "tre"]),
    ("ipcp", &["ipsccp", "ipacp"]),
    ("dead-procs", &["globaldce", "deadargelim"]),
    ("promote", &["mem2reg", "globalopt", "registerpromotion"]),
    ("unswitch", &["loopunswitch", "simpleloopunswitch", "unswitching"]),
    ("simplify-cfg", &["simplify", "cfg", "cfgsimplify", "cleanup", "unreachable", "uce"]),
    ("gvn", &["lvn", "vn", "newgvn", "valuenumbering", "instcombine", "algebra", "peephole"]),
    ("range", &["vrp", "cvp", "interval", "intervals", "correlatedpropagation"]),
    ("thread", &["jumpthreading", "jumpthread", "threadjumps", "threading"]),
    ("pre", &["lcm", "lazycodemotion", "partialredundancy", "partialredundancyelimination"]),
    ("hoist", &["hoisting", "codehoisting", "gvnhoist"]),
    ("sink", &["sinking", "codesinking", "pde"]),
    ("rotate-loops", &["rotate", "looprotate", "looprotation", "loopinversion"]),
    ("licm", &["lim", "loopinvariant", "loopinvariantcodemotion"]),
    ("close-loops", &["closedform", "scev", "loopdeletion", "loopidiom"]),
    ("merge-counters", &["indvars", "ivopts", "lsr", "loopreduce", "strengthreduction"]),
    ("regroup", &["reassociate", "reassoc", "reassociation"]),
    ("coalesce", &["coalescing", "regalloc"]),
    ("-O", &["all", "o", "o2"]),
    ("-O1", &["o1"]),
    ("-O0", &["none", "o0"]),
    ("whilec analyze rd", &["rd", "reachingdefinitions"]),
    ("whilec analyze lv", &["lv", "liveness", "livevariables"]),
    ("whilec analyze ae", &["ae", "availableexpressions"]),
    ("whilec analyze vb", &["vb", "verybusyexpressions"]),
];

/// The values of all arguments that take one of a few.
pub(crate) const VALUES: &Synonyms = &[
    ("rd", &["reaching", "reachingdefs", "reachingdefinitions", "reach", "defs", "ud", "du"]),
    ("lv", &["live", "liveness", "livevars", "livevariables", "lva"]),
    ("ae", &["available", "avail", "availableexpressions", "availability", "av"]),
    ("vb", &["busy", "verybusy", "verybusyexpressions", "vbe", "anticipated", "anticipable"]),
    ("cp", &["const", "constant", "constants", "constprop", "constantpropagation", "sccp"]),
    ("range", &["ranges", "interval", "intervals", "vrp", "bounds"]),
    ("sign", &["signs", "detectionofsigns"]),
    ("csv", &["tsv", "excel", "xlsx", "spreadsheet"]),
    ("text", &["txt", "plain", "ascii", "table", "human"]),
    ("markdown", &["md", "gfm"]),
    ("latex", &["tex", "pdf"]),
    ("dot", &["graphviz", "gv", "graph", "cfg", "svg", "png"]),
    ("ir", &["tac", "3ac", "threeaddress", "interp", "interpreter", "vm"]),
    ("while", &["source", "src"]),
    ("source", &["ast", "while", "sos", "semantics", "src"]),
    ("native", &["jit", "cranelift", "machine"]),
    ("worklist", &["mfp", "workset"]),
    ("round-robin", &["rr", "chaotic", "iterative", "gaussseidel"]),
    ("kleene", &["naive", "jacobi"]),
    ("mop", &["paths", "allpaths", "meetoverallpaths", "jop"]),
    ("gen-kill", &["killgen", "kill", "gen"]),
    ("equations", &["eqs", "eqns", "constraints"]),
    ("steps", &["iterations", "trace"]),
    ("powershell", &["pwsh"]),
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_suggested_pass_exists() {
        for (name, _) in PASSES.iter().filter(|(it, _)| !it.starts_with('-') && !it.contains(' ')) {
            assert!(crate::passes::find_pass(name).is_some(), "{name}");
        }
    }
}
