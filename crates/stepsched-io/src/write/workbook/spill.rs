//! A long sheet passes through a temporary file, and rust_xlsxwriter panics if it cannot write to that. This turns the
//! panic into the error that it stands for.

use std::{
    cell::Cell,
    env, io,
    panic::{self, AssertUnwindSafe},
    sync::Once,
};

thread_local! {
    static IS_WRITING: Cell<bool> = const { Cell::new(false) };
}

pub(super) fn guarded<T>(write: impl FnOnce() -> T) -> io::Result<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_WRITING.get() || panic.payload_as_str().and_then(system_error).is_none() {
                usual(panic);
            }
        }));
    });
    IS_WRITING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(write));
    IS_WRITING.set(false);
    outcome.map_err(|payload| match payload.downcast_ref::<String>().and_then(|message| system_error(message)) {
        Some(cause) => failure(&cause),
        None => panic::resume_unwind(payload),
    })
}

pub(super) fn failure(cause: &io::Error) -> io::Error {
    let (folder, variable) = (env::temp_dir(), if cfg!(windows) { "TMP" } else { "TMPDIR" });
    let fix = format!("make room there, set {variable} to another folder, or write CSV");
    io::Error::new(cause.kind(), format!("{cause}, in the temporary folder {}; {fix}", folder.display()))
}

/// The error in a message such as `...: Os { code: 28, kind: StorageFull, ... }`.
fn system_error(message: &str) -> Option<io::Error> {
    let (code, _) = message.split_once("Os { code: ")?.1.split_once(',')?;
    code.parse().ok().map(io::Error::from_raw_os_error)
}
