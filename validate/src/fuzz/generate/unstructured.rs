//! Turns lowered While into IR that only a person would write: irreducible loops, jumps to the
//! entry, several returns or none, unreachable blocks, and temporaries that are assigned often.

use fastrand::Rng;
use whilec_ir::{
    BinOp, Block, Body, Expr, Inst, InstKind, Operand, Origin, Program, Relation, Terminator, Test,
    Var,
};

/// The text of `program` after a few random changes to its flow. Its behaviour changes too.
pub(super) fn mutate_flow(mut program: Program, rng: &mut Rng) -> String {
    let bodies: Vec<Body> = program.bodies().map(|(body, _)| body).collect();
    for _ in 0..rng.u8(1..=4) {
        let mut mutated = program.clone();
        let body = bodies[rng.usize(..bodies.len())];
        let mut mutator = FlowMutator { program: mutated.body_mut(body), rng };
        match mutator.rng.u8(..10) {
            0 => mutator.end_early(),
            1 => mutator.redirect(),
            2 | 3 => mutator.demote_variable(),
            _ => mutator.add_jump(),
        }
        // A new edge may get round the assignment of a temporary, or a variable may be an array.
        if whilec_ir::verify(&mutated).is_ok() {
            program = mutated;
        }
    }
    program.for_each_body_mut(|_, body| {
        let mut order: Vec<Block> = body.blocks().collect();
        rng.shuffle(&mut order[1..]);
        body.reorder_blocks(&order);
    });
    program.to_string()
}

struct FlowMutator<'a> {
    program: &'a mut Program,
    rng: &'a mut Rng,
}

impl FlowMutator<'_> {
    fn block(&mut self) -> Block {
        self.rng.choice(self.program.blocks()).expect("a program has an entry block")
    }

    fn variable(&mut self) -> Option<Var> {
        self.rng.choice(self.program.symbols().named_vars()).map(|(var, _)| var)
    }

    fn end_early(&mut self) {
        let block = self.block();
        self.program.set_terminator(block, Terminator::Return);
    }

    fn redirect(&mut self) {
        let (block, target) = (self.block(), self.block());
        match self.rng.choice(self.program.successors(block)) {
            Some(&old) => self.program.redirect(block, old, target),
            None => self.program.set_terminator(block, Terminator::Goto(block)),
        }
    }

    /// Adds a jump from anywhere to anywhere. One that may close a loop is taken only a few times.
    fn add_jump(&mut self) {
        let (from, target) = (self.block(), self.block());
        let relation = Relation::ALL[self.rng.usize(..Relation::ALL.len())];
        let test = match self.variable() {
            Some(var) if target > from => Test::new(var, relation, Operand::ONE),
            _ => self.count_down(from),
        };
        let rest = self.program.add_block();
        self.program.set_terminator(rest, *self.program.terminator(from));
        self.program.set_terminator(from, Terminator::Branch(test, [target, rest]));
    }

    /// Shrinks a variable at the end of `block`, and gives the test that it is not yet used up.
    fn count_down(&mut self, block: Block) -> Test {
        let (insts, symbols) = self.program.edit(block);
        let counter = symbols.named_var(["p", "q"][self.rng.usize(..2)]);
        let less = [(BinOp::Rem, 8), (BinOp::Div, 2)].map(|(op, divisor)| {
            let value = Expr::new(counter, op, symbols.constant(divisor));
            Inst::new(InstKind::Binary(counter, value), Origin::default())
        });
        insts.extend(less);
        Test::new(counter, Relation::Ne, Operand::ZERO)
    }

    /// Puts a temporary in the place of a variable.
    fn demote_variable(&mut self) {
        let Some(var) = self.variable() else { return };
        let temp = self.program.symbols_mut().new_temp();
        let rename = |operand: &mut Operand| {
            if *operand == var.into() {
                *operand = temp.into();
            }
        };
        for block in self.program.blocks() {
            for inst in self.program.insts_mut(block) {
                inst.for_each_operand_mut(rename);
                inst.def_mut()
                    .into_iter()
                    .filter(|dest| **dest == var)
                    .for_each(|dest| *dest = temp);
            }
            if let Some(test) = self.program.test_mut(block) {
                rename(&mut test.lhs);
                rename(&mut test.rhs);
            }
        }
        let start = Inst::new(InstKind::Copy(temp, var.into()), Origin::default());
        self.program.insts_mut(self.program.entry()).insert(0, start);
    }
}
