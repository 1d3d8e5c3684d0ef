//! The safety of a program as Horn clauses in SMT-LIB 2, which are `sat` if no run fails.
//!
//! Each block has a predicate over the variables that are live there, and over memory. That of a
//! procedure also has the values at its entry, so `returns` and `fails` can summarise it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Write};

use whilec::ir::{
    Array, BinOp, Block, Body, Check, EntityRef, Expr, Global, Inst, Op, Operand, Place, Program,
    Relation, Terminator, Test, Var,
};
use whilec::passes::analyses::LiveVariables;
use whilec::passes::dataflow::solve;

/// SMT-LIB's division is Euclidean, and While's truncates.
const PRELUDE: &str = "\
(set-logic HORN)
(define-fun quot ((a Int) (b Int)) Int (ite (>= a 0) (div a b) (- (div (- a) b))))
(define-fun remd ((a Int) (b Int)) Int (ite (>= a 0) (mod a b) (- (mod (- a) b))))
";
const ZEROS: &str = "((as const (Array Int Int)) 0)";

/// Something that has a value in a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    Var(Var),
    Global(Global),
    Length(Array),
    Cells(Array),
}

impl Slot {
    fn sort(self) -> &'static str {
        if let Slot::Cells(_) = self { "(Array Int Int)" } else { "Int" }
    }

    fn zero(self) -> &'static str {
        if let Slot::Cells(_) = self { ZEROS } else { "0" }
    }

    fn is_shared(self) -> bool {
        use Array::Global;
        matches!(self, Slot::Global(_) | Slot::Length(Global(_)) | Slot::Cells(Global(_)))
    }
}

/// The clauses of a program, to be displayed.
pub struct Clauses<'p>(pub &'p Program);

impl fmt::Display for Clauses<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let all = self.0.bodies().flat_map(|(_, body)| memory(body));
        let shared = Vec::from_iter(all.filter(|it| it.is_shared()).collect::<BTreeSet<_>>());
        let bodies: Vec<_> =
            self.0.bodies().map(|(name, code)| Encoder::new(name, code, &shared)).collect();
        f.write_str(PRELUDE)?;
        bodies.iter().try_for_each(|body| body.declare(f))?;
        bodies.iter().try_for_each(|body| body.define(f))?;
        writeln!(f, "(check-sat)")
    }
}

fn memory(body: &Program) -> BTreeSet<Slot> {
    let slots = |inst: &Inst| match (inst.op(), inst.op().array()) {
        (_, Some(array)) => vec![Slot::Length(array), Slot::Cells(array)],
        (Op::Load(_, Place::Global(it)) | Op::Store(Place::Global(it), _), _) => {
            vec![Slot::Global(it)]
        }
        _ => Vec::new(),
    };
    body.all_insts().flat_map(slots).collect()
}

fn predicate(body: Body, part: impl fmt::Display) -> String {
    format!("body{}.{part}", body.index())
}

fn apply(predicate: String, arguments: impl IntoIterator<Item = String>) -> String {
    let arguments = Vec::from_iter(arguments).join(" ");
    if arguments.is_empty() { predicate } else { format!("({predicate} {arguments})") }
}

/// Writes the clauses of one body.
struct Encoder<'p> {
    name: Body,
    code: &'p Program,
    shared: &'p [Slot],
    /// What a procedure starts from. The main body has no caller to tell.
    inputs: Vec<Slot>,
    /// What matters at the start of each block.
    live: BTreeMap<Block, Vec<Slot>>,
}

/// The way from the start of a block to some place in it.
#[derive(Default)]
struct Path {
    bound: String,
    premises: Vec<String>,
    inputs: Vec<String>,
    values: BTreeMap<Slot, String>,
}

impl Path {
    fn fresh(&mut self, sort: &str) -> String {
        let name = format!("v{}", self.bound.len());
        write!(self.bound, "({name} {sort})").expect("a string takes any text");
        name
    }

    fn havoc(&mut self, slot: Slot) -> String {
        let value = self.fresh(slot.sort());
        self.values.insert(slot, value.clone());
        value
    }

    fn set(&mut self, slot: Slot, term: String) {
        let value = self.havoc(slot);
        self.premises.push(format!("(= {value} {term})"));
    }

    fn get(&self, slot: Slot) -> String {
        self.values.get(&slot).map_or(slot.zero(), String::as_str).to_owned()
    }

    /// Writes that `head` holds after this path, if `guard` does.
    fn imply(&self, guard: &str, head: &str, f: &mut fmt::Formatter) -> fmt::Result {
        let (bound, premises) = (&self.bound, self.premises.join(" "));
        writeln!(f, "(assert (forall ((unused Int){bound}) (=> (and {premises} {guard}) {head})))")
    }
}

impl<'p> Encoder<'p> {
    fn new(name: Body, code: &'p Program, shared: &'p [Slot]) -> Encoder<'p> {
        let parameters = code.symbols().parameters().map(Slot::Var);
        let inputs = parameters.chain(shared.iter().copied()).filter(|_| name != Body::Main);
        let mut memory = memory(code);
        memory.extend(shared);
        let liveness = LiveVariables::new(code);
        let solution = solve(code, &liveness);
        let live_into = |block| {
            let vars = solution.outflow(block).map(|it| Vec::from_iter(it.iter().map(Slot::Var)));
            Some((block, vars?.into_iter().chain(memory.iter().copied()).collect()))
        };
        let live = code.blocks().filter_map(live_into).collect();
        Encoder { name, code, shared, inputs: inputs.collect(), live }
    }

    fn declare(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut declare = |part: &dyn fmt::Display, slots: &[Slot], result| {
            let sorts = self.inputs.iter().chain(slots).map(|it| it.sort()).chain(result);
            let (name, sorts) = (predicate(self.name, part), Vec::from_iter(sorts).join(" "));
            writeln!(f, "(declare-fun {name} ({sorts}) Bool)")
        };
        self.live.iter().try_for_each(|(block, slots)| declare(block, slots, None))?;
        declare(&"fails", &[], None)?;
        declare(&"returns", self.shared, Some("Int"))
    }

    fn define(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (mut start, entry) = (Path::default(), self.code.entry());
        start.inputs = self.inputs.iter().map(|&slot| start.havoc(slot)).collect();
        if self.name == Body::Main {
            let vars = self.live[&entry].iter().filter(|it| matches!(it, Slot::Var(_)));
            vars.for_each(|&slot| _ = start.havoc(slot));
            writeln!(f, "(assert (=> {} false))", predicate(self.name, "fails"))?;
        }
        start.imply("true", &self.at(entry, &start), f)?;
        self.live.keys().try_for_each(|&block| self.define_block(block, f))
    }

    fn at(&self, block: Block, path: &Path) -> String {
        let values = self.live[&block].iter().map(|&slot| path.get(slot));
        apply(predicate(self.name, block), path.inputs.iter().cloned().chain(values))
    }

    fn define_block(&self, block: Block, f: &mut fmt::Formatter) -> fmt::Result {
        let mut path = Path::default();
        path.inputs = self.inputs.iter().map(|slot| path.fresh(slot.sort())).collect();
        self.live[&block].iter().for_each(|&slot| _ = path.havoc(slot));
        path.premises.push(self.at(block, &path));
        self.code.insts(block).iter().try_for_each(|inst| self.step(inst.op(), &mut path, f))?;
        match *self.code.terminator(block) {
            Terminator::Goto(next) => path.imply("true", &self.at(next, &path), f),
            Terminator::Branch(test, [yes, no]) => {
                path.imply(&self.test(test, &path), &self.at(yes, &path), f)?;
                path.imply(&self.test(test.negated(), &path), &self.at(no, &path), f)
            }
            Terminator::Return if self.name == Body::Main => Ok(()),
            Terminator::Return => {
                let result = self.code.observed().first().map_or(Operand::ZERO, |&it| it.into());
                let outputs = self.shared.iter().map(|&slot| path.get(slot));
                let all = path.inputs.iter().cloned().chain(outputs);
                let all = all.chain([self.operand(result, &path)]);
                path.imply("true", &apply(predicate(self.name, "returns"), all), f)
            }
        }
    }

    fn step(&self, op: Op, path: &mut Path, f: &mut fmt::Formatter) -> fmt::Result {
        let fails = apply(predicate(self.name, "fails"), path.inputs.clone());
        if let Some(requirement) = self.requirement(op, path) {
            path.imply(&format!("(not {requirement})"), &fails, f)?;
            path.premises.push(requirement);
        }
        let value = |operand| self.operand(operand, path);
        match op {
            Op::Copy(dest, source) => path.set(Slot::Var(dest), value(source)),
            Op::Binary(dest, expr) => path.set(Slot::Var(dest), self.expr(expr, path)),
            Op::Read(dest) => _ = path.havoc(Slot::Var(dest)),
            Op::Load(dest, Place::Global(it)) => {
                path.set(Slot::Var(dest), path.get(Slot::Global(it)));
            }
            Op::Store(Place::Global(it), source) => path.set(Slot::Global(it), value(source)),
            Op::Load(dest, Place::Cell(array, index)) => {
                let term = format!("(select {} {})", path.get(Slot::Cells(array)), value(index));
                path.set(Slot::Var(dest), term);
            }
            Op::Store(Place::Cell(array, index), source) => {
                let cells = path.get(Slot::Cells(array));
                let term = format!("(store {cells} {} {})", value(index), value(source));
                path.set(Slot::Cells(array), term);
            }
            Op::NewArray(array, size) => {
                let size = value(size);
                path.premises.push(format!("(>= {size} 0)"));
                path.set(Slot::Length(array), size);
                path.values.remove(&Slot::Cells(array));
            }
            Op::Check(Check::Assume, test) => path.premises.push(self.test(test, path)),
            Op::Call(dest, callee, arguments) => {
                let mut all: Vec<_> = arguments.iter().map(|&it| value(it)).collect();
                all.extend(self.shared.iter().map(|&slot| path.get(slot)));
                let callee = Body::Procedure(callee);
                path.imply(&apply(predicate(callee, "fails"), all.clone()), &fails, f)?;
                all.extend(self.shared.iter().map(|&slot| path.havoc(slot)));
                all.push(match dest {
                    Some(dest) => path.havoc(Slot::Var(dest)),
                    None => path.fresh("Int"),
                });
                path.premises.push(apply(predicate(callee, "returns"), all));
            }
            _ => {}
        }
        Ok(())
    }

    /// What must hold for `op` not to fail.
    fn requirement(&self, op: Op, path: &Path) -> Option<String> {
        match op {
            Op::Check(Check::Assert, test) => Some(self.test(test, path)),
            Op::Binary(_, expr) if expr.may_trap() => {
                Some(self.test(Test::new(expr.rhs, Relation::Ne, Operand::ZERO), path))
            }
            Op::Load(_, Place::Cell(array, index)) | Op::Store(Place::Cell(array, index), _) => {
                let (index, length) = (self.operand(index, path), path.get(Slot::Length(array)));
                Some(format!("(and (<= 0 {index}) (< {index} {length}))"))
            }
            _ => None,
        }
    }

    fn operand(&self, operand: Operand, path: &Path) -> String {
        match operand {
            Operand::Var(var) => path.get(Slot::Var(var)),
            Operand::Const(it) => match self.code.symbols().value(it) {
                value if value.is_negative() => format!("(- {})", -&value),
                value => value.to_string(),
            },
        }
    }

    fn expr(&self, Expr { op, lhs, rhs }: Expr, path: &Path) -> String {
        let op = match op {
            BinOp::Add => "+",
            BinOp::Sub => "-",
            BinOp::Mul => "*",
            BinOp::Div => "quot",
            BinOp::Rem => "remd",
        };
        format!("({op} {} {})", self.operand(lhs, path), self.operand(rhs, path))
    }

    fn test(&self, Test { relation, lhs, rhs }: Test, path: &Path) -> String {
        let relation = match relation {
            Relation::Lt => "<",
            Relation::Le => "<=",
            Relation::Gt => ">",
            Relation::Ge => ">=",
            Relation::Eq => "=",
            Relation::Ne => "distinct",
        };
        format!("({relation} {} {})", self.operand(lhs, path), self.operand(rhs, path))
    }
}
