//! Replaces loops that only count by closed forms, and removes those that leave nothing behind.
//!
//! Needs: liveness, and the evolution of values. Works best after `licm`.
//! Leaves: in place of each such loop, a test that it goes round at all, and formulas for its results.
//! Where a loop would never end, an empty endless loop stays. The old blocks stay for `simplify-cfg`.

use whilec_ir::cfg::Cfg;
use whilec_ir::{
    BinOp, Block, Inst, Int, Operand, Origin, Program, Relation, Symbols, Terminator, Test,
};

use super::formulas::Formulas;
use crate::analyses::counted_loops::{CountedLoop, Obstacle, counted_loops};
use crate::analyses::polynomial::Polynomial;
use crate::analyses::trip_count::TripCount;
use crate::{Pass, Remarks};

/// The most operations in a closed form, and so the most that a short loop can lose by it.
const MAX_COST: usize = 24;

pub(crate) struct CloseLoops;

impl Pass for CloseLoops {
    fn name(&self) -> &str {
        "close-loops"
    }

    fn description(&self) -> &str {
        "replace counted loops by closed forms, and remove those that do nothing"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let cfg = program.cfg();
        for verdict in counted_loops(program, &cfg) {
            match verdict {
                Ok(counted) => close(program, &cfg, &counted, remarks),
                Err((exit, obstacle)) => remarks
                    .missed(program.terminator_origin(exit.from), || {
                        format!("no closed form: {}", describe(obstacle, program.symbols()))
                    }),
            }
        }
    }
}

fn describe(obstacle: Obstacle, symbols: &Symbols) -> String {
    match obstacle {
        Obstacle::UnknownCount => "the number of trips is not known".into(),
        Obstacle::SeveralExits => "the loop has several exits".into(),
        Obstacle::NoClosedForm(var) => {
            format!("{} is no polynomial in the number of trips", symbols.show(var))
        }
    }
}

fn close(program: &mut Program, cfg: &Cfg, counted: &CountedLoop, remarks: &mut Remarks) {
    let CountedLoop { of, exit, ref count, ref results } = *counted;
    let (header, origin) = (cfg.loops().header(of), program.terminator_origin(exit.from));
    if counted.is_dead() {
        remarks.changed("loops removed", origin, || {
            "the loop ends, and nothing needs what it does".into()
        });
        program.insts_mut(header).clear();
        return program.terminate(header, Terminator::Goto(exit.to), origin);
    }
    if count.always_ends() && !results.iter().any(|(_, sequence)| sequence.varies()) {
        remarks
            .changed("loops removed", origin, || "the loop ends, and one trip does it all".into());
        return program.set_terminator(exit.from, Terminator::Goto(exit.to));
    }

    // A loop that is tested at its bottom has made one trip more than it has gone round.
    let head_start = i64::from(cfg.blocks_of(of).last() == Some(&exit.from));
    let distance = &count.gap + &(&count.stride * &Polynomial::constant(head_start));
    let guards = guards(program.symbols_mut(), count, &distance, head_start, origin);
    let formulas = formulas(program.symbols_mut(), counted, &distance, head_start, origin);
    let operations =
        guards.iter().flat_map(|guard| &guard.insts).chain(&formulas).filter_map(Inst::expr);
    let cost = guards.len() + operations.count();
    if cost > MAX_COST {
        return remarks
            .missed(origin, || format!("no closed form: it would take {cost} operations"));
    }
    remarks.changed("loops closed", origin, || {
        let names: Vec<_> = results.iter().map(|&(var, _)| program.symbols().show(var)).collect();
        match &*names {
            [] => "the loop does nothing, and its test tells whether it ends".into(),
            _ => format!("the number of trips gives {} without the loop", names.join(", ")),
        }
    });
    install(program, header, counted, guards, formulas);
}

/// Where a guard sends a run.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// To the next guard, or after the last to the formulas.
    On,
    /// Past the next guard.
    Skip,
    /// Through the old body, which is left at its first test.
    Once,
    Endless,
}

struct Guard {
    insts: Vec<Inst>,
    test: Test,
    ways: [Way; 2],
}

/// The tests that let a run through to the formulas only if those hold for it.
fn guards(
    symbols: &mut Symbols,
    count: &TripCount,
    distance: &Polynomial,
    head_start: i64,
    origin: Origin,
) -> Vec<Guard> {
    let mut guards = Vec::new();
    let mut guard = |ways, test: &dyn Fn(&mut Formulas) -> Test| {
        let mut code = Formulas::new(symbols, origin);
        let test = test(&mut code);
        guards.push(Guard { insts: code.finish(), test, ways });
    };
    let stride = count.stride.as_constant();
    if stride.is_none() {
        guard([Way::Skip, Way::On], &|code| code.is_positive(&count.stride));
        guard([Way::Endless, Way::Once], &|code| code.is_positive(&count.gap));
    }
    if !count.is_exact {
        guard([Way::On, Way::Once], &|code| code.is_positive(distance));
        return guards;
    }
    guard([Way::On, Way::Endless], &|code| {
        code.is_positive(&(distance + &Polynomial::constant(1 - head_start)))
    });
    if stride != Some(Int::ONE) {
        guard([Way::On, Way::Endless], &|code| {
            let (distance, stride) = (code.polynomial(distance), code.polynomial(&count.stride));
            Test::new(code.binary(distance, BinOp::Rem, stride), Relation::Eq, Operand::ZERO)
        });
    }
    guards
}

/// Code that gives each result its final value.
fn formulas(
    symbols: &mut Symbols,
    counted: &CountedLoop,
    distance: &Polynomial,
    head_start: i64,
    origin: Origin,
) -> Vec<Inst> {
    let CountedLoop { count: TripCount { stride, is_exact, .. }, results, .. } = counted;
    let mut code = Formulas::new(symbols, origin);
    let is_unit_stride = stride.as_constant() == Some(Int::ONE);
    let rounded_up =
        if *is_exact { distance.clone() } else { &(distance + stride) - &Polynomial::constant(1) };
    let (dividend, divisor) = (code.polynomial(&rounded_up), code.polynomial(stride));
    let trips = code.binary(dividend, BinOp::Div, divisor);
    let trips = Polynomial::var(code.save(trips));

    let mut values = Vec::new();
    for (var, sequence) in results {
        let after = |trips: &Polynomial| sequence.at(&(trips - &Polynomial::constant(head_start)));
        // Spelling the number of trips out lets it cancel: a counter ends at its bound.
        let spellings = is_unit_stride.then(|| after(distance)).into_iter().chain([after(&trips)]);
        let (numerator, denominator) = spellings
            .min_by_key(|(it, _)| (it.vars().count(), it.term_count()))
            .expect("one is there");
        let value = code.exact_quotient(&numerator, &denominator);
        values.push((*var, code.save(value)));
    }
    values.into_iter().for_each(|(var, value)| code.assign(var, value.into()));
    code.finish()
}

/// Makes the header lead through the guards to the formulas, and cuts the old loop open.
fn install(
    program: &mut Program,
    header: Block,
    counted: &CountedLoop,
    guards: Vec<Guard>,
    formulas: Vec<Inst>,
) {
    let exit = counted.exit;
    let origin = program.terminator_origin(exit.from);
    program.set_terminator(exit.from, Terminator::Goto(exit.to));
    let [once, endless] = [program.add_block(), program.add_block()];
    *program.insts_mut(once) = std::mem::take(program.insts_mut(header));
    program.terminate(once, *program.terminator(header), program.terminator_origin(header));
    program.terminate(endless, Terminator::Goto(endless), origin);

    let chain: Vec<_> =
        [header].into_iter().chain(guards.iter().map(|_| program.add_block())).collect();
    let last = chain[guards.len()];
    for (index, Guard { insts, test, ways }) in guards.into_iter().enumerate() {
        let targets = ways.map(|way| match way {
            Way::On => chain[index + 1],
            Way::Skip => chain[index + 2],
            Way::Once => once,
            Way::Endless => endless,
        });
        *program.insts_mut(chain[index]) = insts;
        program.terminate(chain[index], Terminator::Branch(test, targets), origin);
    }
    *program.insts_mut(last) = formulas;
    program.terminate(last, Terminator::Goto(exit.to), origin);
}
