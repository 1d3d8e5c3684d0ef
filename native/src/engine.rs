//! Compiles regions, takes a run over from the interpreter, and gives it back.

use std::mem;
use std::rc::Rc;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use whilec_ir::interpret::{Executable, Machine};
use whilec_ir::run::Limits;
use whilec_ir::{Array, Body, Location, Proc, Terminator};

use crate::Usage;
use crate::context::{self, Context, Descriptor, Slot, WORD, address_of};
use crate::jit::Jit;
use crate::meter::Meter;
use crate::ranges::Ranges;
use crate::region::{Region, Start};
use crate::runtime::Runtime;
use crate::stack::Stack;
use crate::translate::{
    Environment, FrameLayout, Translation, c_signature, procedure_signature, trampoline,
};

/// The machine code of a region.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Function(u32);
entity_impl!(Function);

struct Compiled<'p> {
    region: Rc<Region<'p>>,
    /// An `extern "C" fn(context: *mut i64) -> i64`: that of a loop, or a trampoline.
    entry: *const u8,
    inputs: Slot,
    /// A `return` of the procedure.
    end: Option<Location>,
}

/// Why machine code did not start.
pub(crate) enum Refusal {
    /// A variable is no word, or a limit is near.
    NotNow,
    /// Memory holds a big integer, which this engine's code does not expect.
    BigIntegerInMemory,
}

/// What is needed once there are calls.
struct Calls {
    stack: Stack,
    runtime: Box<Runtime>,
    procedures: SecondaryMap<Proc, Option<Function>>,
    // The worst of all compiled procedures. They turn the limits of the run into one on the stack.
    most_steps: u64,
    most_cells: usize,
    fewest_bytes: usize,
}

pub(crate) struct Engine<'p> {
    environment: Environment<'p>,
    jit: Jit,
    context: Context,
    functions: PrimaryMap<Function, Compiled<'p>>,
    calls: Option<Calls>,
}

impl<'p> Engine<'p> {
    pub(crate) fn new(
        executable: &'p Executable<'p>,
        limits: &'p Limits,
        expects_big_integers: bool,
    ) -> Option<Engine<'p>> {
        let jit = Jit::new()?;
        let c_convention = jit.c_convention();
        Some(Engine {
            environment: Environment { executable, limits, c_convention, expects_big_integers },
            jit,
            context: Context::new(),
            functions: PrimaryMap::new(),
            calls: None,
        })
    }

    /// Gives nothing if the system refuses the memory.
    pub(crate) fn compile(&mut self, region: &Rc<Region<'p>>, ranges: &Ranges) -> Option<Function> {
        if self.calls.is_none() && region.involves_calls() {
            self.calls = Some(Calls::new()?);
        }
        let Engine { environment, jit, context, .. } = self;
        let inputs = context.allocate(region.shared.len().max(1));
        let translation =
            Translation { environment: *environment, region, ranges, context, inputs };
        let entry_signature = c_signature(environment.c_convention, 1, 1);
        let mut end = None;
        let entry = match region.start {
            Start::Loop(..) => {
                jit.compile(entry_signature, |it, itself| translation.emit(it, itself))?
            }
            Start::Call(procedure) => {
                let arity = region.program.symbols().parameters().count();
                let signature = procedure_signature(arity);
                let code =
                    address_of(jit.compile(signature, |it, itself| translation.emit(it, itself))?);
                let entry =
                    jit.compile(entry_signature, |it, _| trampoline(it, code, inputs, arity))?;
                let slot = context.procedure(procedure);
                context[slot] = code;
                let cells = environment.executable.cells_per_call(procedure);
                self.calls.as_mut()?.add(procedure, self.functions.next_key(), region, cells);
                end = find_return(region);
                entry
            }
        };
        Some(self.functions.push(Compiled { region: Rc::clone(region), entry, inputs, end }))
    }

    /// The number of words that an entry to `region` moves.
    pub(crate) fn words_moved(&self, region: &Region) -> usize {
        region.shared.len() + if region.uses_memory { self.context.memory_count() } else { 0 }
    }

    /// Runs `function` from where `machine` stands, which is its start. `inputs` are the values of
    /// the variables that are live there, and lie in the ranges that it was compiled for.
    pub(crate) fn run(
        &mut self,
        function: Function,
        inputs: &[(usize, i64)],
        machine: &mut Machine,
    ) -> Result<Usage, Refusal> {
        let Compiled { ref region, entry, inputs: first_input, .. } = self.functions[function];
        let context = &mut self.context;
        if region.uses_memory {
            if !self.environment.expects_big_integers && context.sees_big_integer(machine) {
                return Err(Refusal::BigIntegerInMemory);
            }
            context.point_at(machine);
        }
        let calls = self.calls.as_mut().filter(|_| region.involves_calls());
        // The meter is checked only now and then, so the last steps are left to the interpreter.
        let unchecked = region.size as u64 + calls.as_ref().map_or(0, |it| 3 * it.most_steps);
        let fuel = machine.fuel_left().checked_sub(unchecked).ok_or(Refusal::NotNow)?;
        let initial = Meter::with_fuel(fuel);
        context[Slot::METER] = initial.0;
        for &(index, word) in inputs {
            context[first_input.plus(index)] = word;
        }
        let returned = match calls {
            None => Engine::call(entry, context),
            Some(calls) => {
                let bytes = calls.prepare(fuel, machine).ok_or(Refusal::NotNow)?;
                context[Slot::RUNTIME] = address_of(&raw mut *calls.runtime);
                calls.stack.run(bytes, |limit| {
                    context[Slot::STACK_LIMIT] = limit as i64;
                    Engine::call(entry, context)
                })
            }
        };

        Ok(self.give_back(function, returned, initial, machine))
    }

    /// Brings `machine` up to date with what `function` did before it `returned` this word.
    fn give_back(
        &mut self,
        function: Function,
        returned: i64,
        initial: Meter,
        machine: &mut Machine,
    ) -> Usage {
        let Compiled { ref region, inputs, end, .. } = self.functions[function];
        let has_finished = region.is_procedure() && Meter(returned) != Meter::UNWINDING;
        let last = Meter(if has_finished { returned } else { self.context[Slot::METER] });
        let calls = self.calls.as_ref().filter(|_| region.involves_calls());
        let mut usage = Usage { entries: 1, ..Usage::default() };
        // A meter is refilled only if the first was full too.
        for &reading in calls.map_or(&[][..], |it| it.runtime.readings()).iter().chain([&last]) {
            let work = (reading - initial).counts();
            machine.charge(work);
            usage.steps += work.steps;
        }
        let words = self.context.words_from(inputs).iter().copied();
        if has_finished {
            let result = region.program.observed().iter().copied().zip(words);
            machine.resume(end.expect("it has come to a `return`"), result);
            return usage;
        }
        if !region.is_procedure() {
            machine.resume(context::decode(returned), region.shared.iter().copied().zip(words));
        }
        if region.involves_calls() {
            usage.unwound_calls = self.unwind(machine, region.is_procedure());
        }
        usage
    }

    #[allow(unsafe_code, reason = "calling generated code cannot be checked")]
    fn call(entry: *const u8, context: &mut Context) -> i64 {
        type Entry = unsafe extern "C" fn(context: *mut i64) -> i64;
        // SAFETY: `compile` made `entry` with this signature, and the code lives as long as the
        // engine. It touches only slots of this context, which never shrinks, and what they point
        // to. `run` has just pointed them at a machine and a runtime that it borrows exclusively.
        unsafe { mem::transmute::<*const u8, Entry>(entry)(context.as_mut_ptr()) }
    }

    /// Hands the calls that have exited to the interpreter, and counts them. The outermost
    /// `is_known` to it already if it made that call itself.
    fn unwind(&mut self, machine: &mut Machine, mut is_known: bool) -> u64 {
        let Calls { runtime, procedures, .. } = self.calls.as_mut().expect("there were calls");
        let (mut trail, mut count) = (runtime.trail(), 0);
        while !trail.is_empty() {
            if !mem::take(&mut is_known) {
                machine.adopt_call();
            }
            let body @ Body::Procedure(procedure) = machine.body() else {
                unreachable!("the main body is never called")
            };
            let region = &self.functions[procedures[procedure].expect("it has run")].region;
            let layout = FrameLayout::of(region);
            let (inner, frame) = trail.split_at(trail.len() - layout.len());
            trail = inner;
            let &location = trail.split_off_last().expect("a location comes before each frame");
            let values = region.shared.iter().copied().zip(frame.iter().copied());
            machine.resume(context::decode(location), values);
            for (index, &array) in region.own_arrays.iter().enumerate() {
                let Descriptor { address, length } = layout.array(index);
                let cells =
                    runtime.cells(Descriptor { address: frame[address], length: frame[length] });
                let slot = self.environment.executable.array_slot(body, Array::Local(array));
                machine.adopt_array(slot, cells.to_vec());
            }
            count += 1;
        }
        runtime.clear_trail();
        count
    }
}

fn find_return(region: &Region) -> Option<Location> {
    let returns = |&&block: &&_| matches!(region.program.terminator(block), Terminator::Return);
    let &block = region.blocks.iter().find(returns)?;
    Some(Location::new(block, region.program.insts(block).len()))
}

impl Calls {
    fn new() -> Option<Calls> {
        Some(Calls {
            stack: Stack::new()?,
            runtime: Box::new(Runtime::new()),
            procedures: SecondaryMap::new(),
            most_steps: 0,
            most_cells: 1,
            fewest_bytes: usize::MAX,
        })
    }

    fn add(&mut self, procedure: Proc, function: Function, region: &Region, cells: usize) {
        self.procedures[procedure] = Some(function);
        self.most_steps = self.most_steps.max(region.size as u64);
        self.most_cells = self.most_cells.max(cells);
        if region.has_calls {
            // Beside the frame lie a location, the return address and the frame pointer.
            self.fewest_bytes = self.fewest_bytes.min((FrameLayout::of(region).len() + 3) * WORD);
        }
        if !region.own_arrays.is_empty() {
            self.runtime.provide_arena();
        }
    }

    /// How many bytes of stack calls may take without passing a limit of `machine`. Gives nothing
    /// if not even one call is sure to be allowed.
    fn prepare(&mut self, fuel: u64, machine: &Machine) -> Option<usize> {
        let spare_cells = machine.spare_cells();
        let cells = spare_cells - self.runtime.prepare(fuel, spare_cells);
        let depth = machine.spare_depth().min(cells / self.most_cells);
        // A procedure that has found room may call one more.
        Some(depth.checked_sub(1)?.saturating_mul(self.fewest_bytes))
    }
}
