//! Compiles regions and calls them. All of the project's `unsafe` code is here.

#![allow(unsafe_code, reason = "calling generated code cannot be checked")]

use std::mem::{self, ManuallyDrop};
use std::sync::LazyLock;

use cranelift_codegen::Context;
use cranelift_codegen::ir::{AbiParam, types};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_entity::{PrimaryMap, entity_impl};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};
use whilec_ir::{Block, Program};

use crate::frame::Frame;
use crate::region::Region;
use crate::translate::translate;

/// Whether Cranelift's back end of this name lowers `sadd_overflow`, `ssub_overflow` and
/// `smul_overflow`. That for riscv64 does not.
pub(crate) fn has_checked_arithmetic(back_end: &str) -> bool {
    matches!(back_end, "x64" | "aarch64" | "s390x")
}

/// The code generator for this processor, if Cranelift has one that will do.
pub(crate) fn host() -> Option<OwnedTargetIsa> {
    static HOST: LazyLock<Option<OwnedTargetIsa>> = LazyLock::new(|| {
        let mut flags = settings::builder();
        for (name, value) in [
            ("opt_level", "speed"),
            ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
            ("unwind_info", "false"),
        ] {
            flags.set(name, value).expect("Cranelift has this setting");
        }
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        has_checked_arithmetic(isa.name()).then_some(isa)
    });
    HOST.clone()
}

/// The machine code of a region.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Function(u32);
entity_impl!(Function);

type Entry = unsafe extern "C" fn(frame: *mut i64) -> u32;

/// Owns machine code, and frees it when dropped.
pub(crate) struct Jit {
    module: ManuallyDrop<JITModule>,
    context: Context,
    builder_context: FunctionBuilderContext,
    /// Each function, and the number of words in its frame.
    functions: PrimaryMap<Function, (Entry, usize)>,
}

impl Jit {
    pub(crate) fn new() -> Option<Jit> {
        let module = JITModule::new(JITBuilder::with_isa(host()?, default_libcall_names()));
        Some(Jit {
            context: module.make_context(),
            module: ManuallyDrop::new(module),
            builder_context: FunctionBuilderContext::new(),
            functions: PrimaryMap::new(),
        })
    }

    /// Gives nothing if the system refuses executable memory.
    pub(crate) fn compile(&mut self, program: &Program, region: &Region) -> Option<Function> {
        self.module.clear_context(&mut self.context);
        let config = self.module.target_config();
        let signature = &mut self.context.func.signature;
        signature.params.push(AbiParam::new(config.pointer_type()));
        signature.returns.push(AbiParam::new(types::I32));
        let id = self.module.declare_anonymous_function(signature).ok()?;

        let mut builder = FunctionBuilder::new(&mut self.context.func, &mut self.builder_context);
        translate(program, region, &mut builder);
        builder.finalize(config);
        let defined = self.module.define_function(id, &mut self.context);
        debug_assert!(
            !matches!(defined, Err(cranelift_module::ModuleError::Compilation(_))),
            "{defined:?}"
        );
        defined.ok()?;
        self.module.finalize_definitions().ok()?;

        let address = self.module.get_finalized_function(id);
        // SAFETY: the function was declared above with the signature of `Entry`, in the host's C
        // calling convention, which is the module's default.
        let entry = unsafe { mem::transmute::<*const u8, Entry>(address) };
        Some(self.functions.push((entry, Frame::length_for(region))))
    }

    /// Runs `function` on `frame`, and gives the block at which it stopped.
    pub(crate) fn call(&self, function: Function, frame: &mut Frame) -> Block {
        let (entry, frame_length) = self.functions[function];
        let frame = frame.words_mut();
        assert_eq!(frame.len(), frame_length);
        // SAFETY: the code lives as long as `self`, and `translate` lets it touch only the frame,
        // which has the length that it was compiled for.
        Block::from_u32(unsafe { entry(frame.as_mut_ptr()) })
    }
}

impl Drop for Jit {
    fn drop(&mut self) {
        // SAFETY: the module is not used again. Its code runs only within `call`, which borrows
        // `self`, and no pointer to it leaves this type.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() }
    }
}
