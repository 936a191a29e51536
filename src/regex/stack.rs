//! Room for recursion that a caller's stack might not hold.

use crate::error::{Error, Result};

/// How deep the machine recurses on the caller's stack, which may be as small as 2 MB.
pub(super) const SHALLOW: usize = 300;

/// How deep it recurses under [`with_room`].
const DEEP: usize = 50_000;

/// Only the pages that are touched take memory.
const STACK_BYTES: usize = 256 << 20;

/// Does the work on a thread with a large stack.
pub(crate) fn with_room<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, work)
            .map_err(|cause| Error::io("start a thread for a deeply nested pattern", cause))?;
        match thread.join() {
            Ok(result) => Ok(result),
            Err(panic) => std::panic::resume_unwind(panic),
        }
    })
}

/// Does the work on the caller's stack if it can, and otherwise again on a large one.
///
/// `work` is given a bound on its recursion. It returns its result, and whether it met that bound.
pub(super) fn with_enough_stack<T: Send>(work: impl Fn(usize) -> (T, bool) + Sync) -> Result<T> {
    let (result, is_too_deep) = work(SHALLOW);
    if !is_too_deep {
        return Ok(result);
    }
    let (result, _) = with_room(|| work(DEEP))?;
    Ok(result)
}
