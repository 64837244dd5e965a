//! Long work on a thread of its own, while the caller's thread waits for Ctrl-C without the GIL.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use trophos::scripting::{self, Error, Interrupted};

const POLL: Duration = Duration::from_millis(50);
/// As much as the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

pub(crate) fn exception(error: impl Into<Error>) -> PyErr {
    match error.into() {
        Error::BadInput(message) => PyValueError::new_err(message),
        Error::System(kind, message) => std::io::Error::new(kind, message).into(),
        Error::Failed(message) => PyRuntimeError::new_err(message),
    }
}

/// Work that has been started.
pub(crate) struct Task<T>(Mutex<mpsc::Receiver<scripting::Result<T>>>);

impl<T: Send + 'static> Task<T> {
    pub(crate) fn start(
        work: impl FnOnce() -> scripting::Result<T> + Send + 'static,
    ) -> PyResult<Self> {
        let (sender, receiver) = mpsc::channel();
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let _ = sender.send(work());
        })?;
        Ok(Self(Mutex::new(receiver)))
    }

    /// Waits for the result, or until a signal handler or `poll` raises an exception.
    pub(crate) fn wait(
        &self,
        py: Python,
        poll: impl Fn() -> PyResult<()>,
    ) -> PyResult<scripting::Result<T>> {
        loop {
            match py.detach(|| self.0.lock().expect("only one thread waits").recv_timeout(POLL)) {
                Ok(result) => return Ok(result),
                Err(mpsc::RecvTimeoutError::Timeout) => py.check_signals().and_then(|()| poll())?,
                Err(mpsc::RecvTimeoutError::Disconnected) => {
                    let fault = "an internal fault of Trophos, which is worth reporting";
                    return Ok(Err(Error::Failed(fault.to_owned())));
                }
            }
        }
    }
}

/// Does work that shares nothing with Python, so that Ctrl-C can return at once and leave it to
/// end by itself.
pub(crate) fn compute<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(Interrupted) -> scripting::Result<T> + Send + 'static,
) -> PyResult<T> {
    let is_abandoned = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&is_abandoned);
    let result = Task::start(move || work(&|| flag.load(Relaxed)))?.wait(py, || Ok(()));
    is_abandoned.store(true, Relaxed);
    result?.map_err(exception)
}
