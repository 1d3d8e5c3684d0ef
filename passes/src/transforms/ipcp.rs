//! Interprocedural constant propagation.
//!
//! Needs: the call graph, constants. Works best after `fold`, since it takes only literals.
//! Leaves: a parameter that every call gives one constant is set to it on entry; so is the variable
//! that takes a result which is one constant; and a global that is stored once, before all else, is
//! no longer loaded. What has become unused stays, for `dead-procs` and `dse`.

use cranelift_entity::{EntitySet, SecondaryMap};
use whilec_ir::{
    Body, Executions, Global, Inst, InstKind, Int, Location, Op, Operand, Place, Proc, Program,
    Symbols, Terminator, Var,
};

use super::edit::{Edits, prepend, restrict_block};
use crate::analyses::{Constant, ConstantPropagation, MAX_FOLDED_BITS, Summaries, inputs};
use crate::dataflow::{BitSet, Lattice, sweep};
use crate::{Pass, Remarks};

pub(crate) struct Ipcp;

impl Pass for Ipcp {
    fn name(&self) -> &str {
        "ipcp"
    }

    fn description(&self) -> &str {
        "propagate constant arguments, results and globals across calls"
    }

    fn is_interprocedural(&self) -> bool {
        true
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let (arguments, globals) = (arguments(program), globals(program));
        let mut results = SecondaryMap::<Proc, Constant>::new();
        program.procedures().for_each(|(procedure, body)| results[procedure] = result(body));
        program.for_each_body_mut(|name, body| {
            let changes = remarks.change_count();
            replace_values(body, &results, &globals, remarks);
            let Body::Procedure(own) = name else { return };
            set_parameters(body, &arguments[own], remarks);
            // What holds of the calls that are left need not hold of those that were inlined or dropped.
            if remarks.change_count() > changes {
                body.blocks().for_each(|block| restrict_block(body, block, Executions::SomeCalls));
            }
        });
    }
}

fn literal(operand: Operand, symbols: &Symbols) -> Constant {
    let value = operand.constant().map(|constant| symbols.value(constant));
    value.filter(|value| value.bits() <= MAX_FOLDED_BITS).map_or(Constant::Nac, Constant::Known)
}

/// What all the calls of each procedure pass. One that passes a parameter on in its own place,
/// as it was given, adds nothing.
fn arguments(program: &Program) -> SecondaryMap<Proc, Vec<Constant>> {
    let mut passed = SecondaryMap::<Proc, Vec<Constant>>::new();
    for (name, body) in program.bodies() {
        let parameters: Vec<Var> = body.symbols().parameters().collect();
        let mut assigned = EntitySet::new();
        assigned.extend(body.all_insts().filter_map(Inst::def));
        for inst in body.all_insts() {
            let Op::Call(_, callee, arguments) = inst.op() else { continue };
            passed[callee].resize(arguments.len(), Constant::Undef);
            for (index, &argument) in arguments.iter().enumerate() {
                let is_own = |var| parameters[index] == var && !assigned.contains(var);
                if name != Body::Procedure(callee) || !argument.var().is_some_and(is_own) {
                    passed[callee][index].join(&literal(argument, body.symbols()));
                }
            }
        }
    }
    passed
}

/// What every `return` of `body` gives.
fn result(body: &Program) -> Constant {
    let Some(&var) = body.observed().first() else { return Constant::Nac };
    let mut result = Constant::Undef;
    sweep(body, &ConstantPropagation::conditional(body), |at, constants| {
        if body.get(at).is_none() && *body.terminator(at.block()) == Terminator::Return {
            result.join(&constants.get(var));
        }
    });
    result
}

/// What every load of each global gives. A global starts at 0, unless the first block of the main
/// body stores to it before anything can load it.
fn globals(program: &Program) -> SecondaryMap<Global, Constant> {
    let (summaries, entry) = (Summaries::of(program), program.entry());
    let mut values = SecondaryMap::with_default(Constant::Known(Int::ZERO));
    let mut seen = BitSet::empty(program.symbols().declarations().globals().len());
    for inst in program.insts(entry) {
        match inst.op() {
            Op::Load(_, Place::Global(global)) => seen.insert(global),
            Op::Call(_, callee, _) => _ = seen.union(&summaries.call(callee).reads),
            Op::Store(Place::Global(global), _) if !seen.contains(global) => {
                values[global] = Constant::Undef;
            }
            _ => {}
        }
    }
    for (_, body) in program.bodies() {
        for inst in body.all_insts() {
            if let Op::Store(Place::Global(global), value) = inst.op() {
                values[global].join(&literal(value, body.symbols()));
            }
        }
    }
    values
}

fn replace_values(
    body: &mut Program,
    results: &SecondaryMap<Proc, Constant>,
    globals: &SecondaryMap<Global, Constant>,
    remarks: &mut Remarks,
) {
    let mut edits = Edits::default();
    for block in body.blocks() {
        for at in (0..body.insts(block).len()).map(|index| Location::new(block, index)) {
            let inst = body.inst(at).clone();
            let (dest, value, what) = match inst.op() {
                Op::Load(dest, Place::Global(global)) => (dest, &globals[global], "loads replaced"),
                Op::Call(Some(dest), callee, _) => (dest, &results[callee], "results propagated"),
                _ => continue,
            };
            let Constant::Known(value) = value else { continue };
            remarks.changed(what, inst.origin, || {
                format!("{} gives {value}", body.symbols().show(&inst))
            });
            let copy = InstKind::Copy(dest, body.symbols_mut().constant(value.clone()).into());
            edits.insert_after(
                at,
                Inst::new(copy, inst.origin.restricted_to(Executions::Generated)),
            );
            match inst.op() {
                Op::Call(..) => body.inst_mut(at).drop_result(),
                _ => edits.remove(at),
            }
        }
    }
    edits.apply(body);
}

fn set_parameters(body: &mut Program, arguments: &[Constant], remarks: &mut Remarks) {
    if !arguments.iter().any(|argument| matches!(argument, Constant::Known(_))) {
        return;
    }
    let live = BitSet::of(body.symbols().var_count(), inputs(body));
    let origin = body.entry_origin();
    let mut copies = Vec::new();
    for (parameter, argument) in
        body.symbols().parameters().collect::<Vec<_>>().into_iter().zip(arguments)
    {
        if let Constant::Known(value) = argument
            && live.contains(parameter)
        {
            remarks.changed("arguments propagated", origin, || {
                format!("every call passes {value} for {}", body.symbols().show(parameter))
            });
            let copy = InstKind::Copy(parameter, body.symbols_mut().constant(value.clone()).into());
            copies.push(Inst::new(copy, origin.restricted_to(Executions::Generated)));
        }
    }
    prepend(body, copies);
}
