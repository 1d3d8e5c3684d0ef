//! Copies what each statement of the IR does into a [`LinkedProgram`].

use std::sync::OnceLock;

use cranelift_entity::{EntityRef, EntitySet, PrimaryMap, SecondaryMap};
use smallvec::SmallVec;
use whilec_ir::flow::{FlowGraph, Term};
use whilec_ir::linkage::{CallSite, Linkage, Outline};
use whilec_ir::{
    Array, Block, Body, Expr, Global, Location, Op, Operand, Place, Program, Symbols, Var,
};

use super::{LinkedProgram, Part, Statement, Work};

pub(super) fn link(program: &Program) -> LinkedProgram {
    let mut linker = Linker {
        code: program,
        first_var: 0,
        symbols: Symbols::default(),
        globals: SecondaryMap::new(),
        numbers: SecondaryMap::new(),
        blocks: PrimaryMap::new(),
        linkage: Linkage::default(),
        changed: EntitySet::new(),
    };
    for (index, (body, _)) in program.bodies().enumerate() {
        linker.numbers[body] = Body::new(index);
    }
    program.bodies().for_each(|(body, code)| linker.add_body(body, code));
    let Linker { symbols, blocks, linkage, changed, .. } = linker;
    let (terms, changed) = (Program::new(symbols), changed.iter().collect());
    LinkedProgram { terms, blocks, linkage, changed, cfg: OnceLock::new() }
}

struct Linker<'p> {
    /// The body that is being copied.
    code: &'p Program,
    /// The number that its first variable has among `symbols`.
    first_var: usize,
    symbols: Symbols,
    globals: SecondaryMap<Global, Option<Var>>,
    /// The number of each body in `linkage`, where those that have been dropped leave no gap.
    numbers: SecondaryMap<Body, Body>,
    blocks: PrimaryMap<Block, Statement>,
    linkage: Linkage,
    changed: EntitySet<Var>,
}

impl<'p> Linker<'p> {
    fn add_body(&mut self, body: Body, code: &'p Program) {
        (self.code, self.first_var) = (code, self.symbols.var_count());
        let start = self.blocks.len();
        let outline = self.outline(body);
        let parts = parts(body, code);
        let mut firsts = SecondaryMap::<Block, usize>::new();
        for (index, &part) in parts.iter().enumerate() {
            if let Part::Code(at) = part
                && at.index() == 0
            {
                firsts[at.block()] = start + index;
            }
        }
        let exit = (body != Body::Main).then(|| Block::new(start + parts.len() - 1));
        for part in parts {
            self.add_part(body, part, |block| Block::new(firsts[block]), exit);
        }
        self.linkage.bodies.push(Outline { blocks: start..self.blocks.len(), ..outline });
    }

    /// Adds the variables of the body.
    fn outline(&mut self, body: Body) -> Outline {
        let symbols = self.code.symbols();
        let locals = symbols.vars().map(|var| self.symbols.new_local(&symbols.show(var))).collect();
        let Body::Procedure(procedure) = body else {
            return Outline { locals, ..Outline::default() };
        };
        let mut arrays = EntitySet::new();
        arrays.extend(self.code.all_insts().filter_map(|inst| match inst.op().array()? {
            Array::Local(var) => Some(self.var(var)),
            Array::Global(_) => None,
        }));
        let named = symbols.zeroed().map(|var| self.var(var));
        let (unknown, zeroed) = named.partition(|&var| arrays.contains(var));
        Outline {
            name: symbols.show(procedure).into(),
            blocks: 0..0,
            locals,
            parameters: symbols.parameters().map(|var| self.var(var)).collect(),
            zeroed,
            unknown,
            results: self.code.observed().iter().map(|&var| self.var(var)).collect(),
        }
    }

    /// `first_of` gives the first block that a block of the body becomes.
    fn add_part(
        &mut self,
        body: Body,
        part: Part,
        first_of: impl Fn(Block) -> Block,
        exit: Option<Block>,
    ) {
        let code = self.code;
        let next = SmallVec::from_slice(&[Block::new(self.blocks.len() + 1)]);
        let mut statement =
            Statement { body, part, successors: next, is_final: false, work: Work::default() };
        match part {
            Part::Entry | Part::Returned(_) => {}
            Part::Exit => statement.successors.clear(),
            Part::Code(at) if let Some(inst) = code.get(at) => {
                statement.work = self.instruction(body, at, inst.op());
            }
            Part::Code(at) if code.is_final(at.block()) => {
                (statement.successors, statement.is_final) =
                    (SmallVec::from_iter(exit), exit.is_none());
                statement.work.uses = self.uses(at);
                statement.work.uses.extend(code.observed_arrays().iter().map(|&it| self.array(it)));
            }
            Part::Code(at) => {
                statement.successors.clear();
                statement.work.uses = self.uses(at);
                for &target in code.successors(at.block()) {
                    statement.successors.push(first_of(target));
                    code.for_each_condition(at.block(), target, |lhs, relation, rhs| {
                        let comparison = (self.term(lhs), relation, self.term(rhs));
                        statement.work.conditions.push((first_of(target), comparison));
                    });
                }
            }
        }
        self.blocks.push(statement);
    }

    fn instruction(&mut self, body: Body, at: Location, op: Op) -> Work {
        let (code, mut work) = (self.code, Work { uses: self.uses(at), ..Work::default() });
        code.for_each_def(at, |var, it| {
            work.def = Some((self.var(var), it.map(|it| self.term(it))))
        });
        code.for_each_computed(at, |term| work.computed = Some(self.term(term)));
        code.for_each_requirement(at, |lhs, relation, rhs| {
            work.requirements.push((self.term(lhs), relation, self.term(rhs)));
        });
        work.divisor = code.divisor(at).map(|var| self.var(var));
        match op {
            Op::Load(dest, Place::Global(global)) => {
                let global = self.global(global);
                work.uses.push(global);
                work.def = Some((self.var(dest), Some(Term::Operand(global.into()))));
            }
            Op::Load(_, Place::Cell(array, _)) => work.uses.push(self.array(array)),
            Op::Store(Place::Global(global), value) => {
                work.def = Some((self.global(global), Some(self.term(Term::Operand(value)))));
            }
            Op::Store(Place::Cell(array, _), _) => {
                work.uses.push(self.array(array));
                work.def = Some((self.array(array), None));
            }
            Op::NewArray(array, _) => work.def = Some((self.array(array), None)),
            Op::Call(_, callee, arguments) => {
                work.arguments = arguments.iter().map(|&it| self.term(Term::Operand(it))).collect();
                self.linkage.calls.push(CallSite {
                    call: self.blocks.next_key(),
                    caller: self.numbers[body],
                    callee: self.numbers[Body::Procedure(callee)],
                    targets: Vec::from_iter(work.def.take().map(|(dest, _)| dest)),
                    may_be_skipped: false,
                });
            }
            _ => {}
        }
        let stores_global = matches!(op, Op::Store(Place::Global(_), _))
            || matches!(op, Op::Store(..) | Op::NewArray(..))
                && matches!(op.array(), Some(Array::Global(_)));
        if stores_global && body != Body::Main {
            self.changed.extend(work.def.map(|(global, _)| global));
        }
        work
    }

    fn uses(&self, at: Location) -> Vec<Var> {
        let mut uses = Vec::new();
        self.code.for_each_use(at, |var| uses.push(self.var(var)));
        uses
    }

    fn var(&self, var: Var) -> Var {
        Var::new(self.first_var + var.index())
    }

    fn global(&mut self, global: Global) -> Var {
        let name = self.code.symbols().declarations().global_name(global);
        *self.globals[global].get_or_insert_with(|| self.symbols.new_local(&format!("@{name}")))
    }

    fn array(&mut self, array: Array) -> Var {
        match array {
            Array::Local(var) => self.var(var),
            Array::Global(global) => self.global(global),
        }
    }

    fn term(&mut self, term: Term) -> Term {
        let mut operand = |operand| match operand {
            Operand::Var(var) => Operand::Var(self.var(var)),
            Operand::Const(it) => {
                Operand::Const(self.symbols.constant(self.code.symbols().value(it)))
            }
        };
        match term {
            Term::Operand(it) => Term::Operand(operand(it)),
            Term::Expr(Expr { op, lhs, rhs }) => {
                Term::Expr(Expr { op, lhs: operand(lhs), rhs: operand(rhs) }.canonical())
            }
        }
    }
}

/// The parts of `body`, in the order of its text.
fn parts(body: Body, code: &Program) -> Vec<Part> {
    let is_procedure = body != Body::Main;
    let mut parts = Vec::from_iter(is_procedure.then_some(Part::Entry));
    for block in code.blocks() {
        for (at, inst) in code.located(block) {
            parts.push(Part::Code(at));
            parts.extend(inst.op().callee().map(|_| Part::Returned(at)));
        }
        parts.push(Part::Code(Location::new(block, code.insts(block).len())));
    }
    parts.extend(is_procedure.then_some(Part::Exit));
    parts
}
