//! Makes machine code out of Cranelift's IR, and owns it.

use std::mem::ManuallyDrop;
use std::sync::LazyLock;

use cranelift_codegen::Context;
use cranelift_codegen::ir::{FuncRef, Signature};
use cranelift_codegen::isa::{CallConv, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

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

/// Owns machine code, and frees it when dropped.
pub(crate) struct Jit {
    module: ManuallyDrop<JITModule>,
    context: Context,
    builder_context: FunctionBuilderContext,
}

impl Jit {
    pub(crate) fn new() -> Option<Jit> {
        let module = JITModule::new(JITBuilder::with_isa(host()?, default_libcall_names()));
        Some(Jit {
            context: module.make_context(),
            module: ManuallyDrop::new(module),
            builder_context: FunctionBuilderContext::new(),
        })
    }

    /// The calling convention of `extern "C"`.
    pub(crate) fn c_convention(&self) -> CallConv {
        self.module.isa().default_call_conv()
    }

    /// The address of the function that `fill` builds, which is given a way for it to call itself.
    /// Gives nothing if the system refuses executable memory.
    pub(crate) fn compile(
        &mut self,
        signature: Signature,
        fill: impl FnOnce(&mut FunctionBuilder, FuncRef),
    ) -> Option<*const u8> {
        self.module.clear_context(&mut self.context);
        let config = self.module.target_config();
        let id = self.module.declare_anonymous_function(&signature).ok()?;
        self.context.func.signature = signature;
        let itself = self.module.declare_func_in_func(id, &mut self.context.func);

        let mut builder = FunctionBuilder::new(&mut self.context.func, &mut self.builder_context);
        fill(&mut builder, itself);
        builder.seal_all_blocks();
        builder.finalize(config);
        let defined = self.module.define_function(id, &mut self.context);
        debug_assert!(
            !matches!(defined, Err(cranelift_module::ModuleError::Compilation(_))),
            "{defined:?}"
        );
        defined.ok()?;
        self.module.finalize_definitions().ok()?;
        Some(self.module.get_finalized_function(id))
    }
}

impl Drop for Jit {
    #[allow(unsafe_code, reason = "Cranelift cannot know that the code is done with")]
    fn drop(&mut self) {
        // SAFETY: the module is not used again. Its code runs only within `Engine::call`, which
        // borrows the engine that owns `self`.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() }
    }
}
