//! The machine stack on which compiled procedures call each other.
//!
//! A procedure exits when the stack is full. The interpreter then keeps the calls on the heap, and
//! the next call starts on an empty stack, so the size bounds no recursion.

cfg_select! {
    any(target_arch = "x86_64", all(target_arch = "aarch64", unix)) => {
        use corosensei::stack::{DefaultStack, Stack as _};

        /// A stack of its own, which takes memory only as far as it is used.
        pub(crate) struct Stack(DefaultStack);

        impl Stack {
            const CAPACITY: usize = 255 << 20;
            /// Room for the frames of the last two calls, and for the runtime's own.
            const MARGIN: usize = 1 << 20;

            pub(crate) fn new() -> Option<Stack> {
                DefaultStack::new(Stack::CAPACITY + Stack::MARGIN).ok().map(Stack)
            }

            /// Runs `work` on this stack, and gives it the address that is at most `bytes` deep.
            pub(crate) fn run<T>(&mut self, bytes: usize, work: impl FnOnce(usize) -> T) -> T {
                let limit = self.0.base().get() - bytes.min(Stack::CAPACITY);
                corosensei::on_stack(&mut self.0, || work(limit))
            }
        }
    }
    _ => {
        /// A small part of the caller's stack, where stacks cannot be switched.
        pub(crate) struct Stack;

        impl Stack {
            const CAPACITY: usize = 64 << 10;

            pub(crate) fn new() -> Option<Stack> {
                Some(Stack)
            }

            /// Runs `work` on this stack, and gives it the address that is at most `bytes` deep.
            pub(crate) fn run<T>(&mut self, bytes: usize, work: impl FnOnce(usize) -> T) -> T {
                /// Keeps the frames of `work` below `bytes`, whose address serves as the base.
                #[inline(never)]
                fn below<T>(bytes: &usize, work: impl FnOnce(usize) -> T) -> T {
                    work(std::ptr::from_ref(bytes).addr() - Stack::CAPACITY.min(*bytes))
                }
                below(std::hint::black_box(&bytes), work)
            }
        }
    }
}
