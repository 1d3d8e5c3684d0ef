//! Small random programs with one operator or constant changed, as a trial of the prover.

use fastrand::Rng;
use whilec::ir::{BinOp, InstKind, Int, Location, Operand, Program, Relation};
use whilec::proof::{Prover, Verdict, decide};
use whilec::{Unit, difftest, fuzz};

/// The most instructions in a program that counts as small.
pub const MAX_SIZE: usize = 40;

/// What became of one mutant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// It was proved to behave as the original does, and no run says otherwise.
    Proved,
    /// The prover found an input on which it differs.
    Refuted,
    /// Only the inputs of differential testing showed that it differs.
    RefutedByTesting,
    /// Nothing is known.
    Unknown,
}

/// Asks the prover about the mutant with this seed, and then runs it on the inputs of `compare`.
///
/// # Panics
/// If it is proved, and a run shows that it differs.
pub fn try_mutant(seed: u64) -> Fate {
    let mut rng = Rng::with_seed(seed);
    let (original, mutant) =
        std::iter::repeat_with(|| mutant(&mut rng)).flatten().next().expect("it is endless");
    let [first, second] = [original, mutant].map(Unit::Ir);
    let verdict = decide(Prover::new(), &first, &second);
    if let Verdict::Refuted(_) = verdict {
        return Fate::Refuted;
    }
    match (verdict, difftest::compare(&first, &second)) {
        (Verdict::Proved(_), Ok(_)) => Fate::Proved,
        (Verdict::Proved(_), Err(difference)) => {
            panic!(
                "mutant {seed} is proved, but {difference}\n{}\n{}",
                first.lower(),
                second.lower()
            )
        }
        (_, Ok(_)) => Fate::Unknown,
        (_, Err(_)) => Fate::RefutedByTesting,
    }
}

/// A program and its mutant, unless the program is too large or the place has nothing to change.
fn mutant(rng: &mut Rng) -> Option<(Program, Program)> {
    let source = fuzz::generate(rng.u64(..));
    let original = Unit::parse(&source, Default::default()).expect("it is valid").lower();
    if original.total_size() > MAX_SIZE {
        return None;
    }
    let places = original.bodies().flat_map(|(name, body)| {
        let places = move |block| {
            (0..=body.insts(block).len()).map(move |it| (name, Location::new(block, it)))
        };
        body.blocks().flat_map(places)
    });
    let (name, at) = rng.choice(places.collect::<Vec<_>>())?;
    let mut mutant = original.clone();
    let body = mutant.body_mut(name);
    if rng.bool() { change_operator(body, at, rng) } else { change_constant(body, at, rng) }?;
    (!mutant.has_code_of(&original)).then_some((original, mutant))
}

fn change_operator(body: &mut Program, at: Location, rng: &mut Rng) -> Option<()> {
    use Relation::{Eq, Ge, Gt, Le, Lt, Ne};
    if body.get(at).is_none() {
        body.test_mut(at.block())?.relation = rng.choice([Lt, Le, Gt, Ge, Eq, Ne])?;
    } else if let InstKind::Binary(_, expr) = &mut body.inst_mut(at).kind {
        expr.op = rng.choice([BinOp::Add, BinOp::Sub, BinOp::Mul, BinOp::Div, BinOp::Rem])?;
    }
    Some(())
}

fn change_constant(body: &mut Program, at: Location, rng: &mut Rng) -> Option<()> {
    let mut constants = Vec::new();
    body.for_each_operand_mut(at, |operand| constants.extend(operand.constant()));
    let old = rng.choice(constants)?;
    let value = &body.symbols().value(old) + &Int::from(rng.choice([-2, -1, 1, 2])?);
    let mut new = Some(Operand::from(body.symbols_mut().constant(value)));
    body.for_each_operand_mut(at, |operand| {
        if *operand == old.into() {
            *operand = new.take().unwrap_or(*operand);
        }
    });
    Some(())
}
