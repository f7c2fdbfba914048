//! Background work that a newer request cancels.
//!
//! At most one thread works on each study. It hands over results on a channel that holds only the
//! newest, so the screen never waits for it and it never waits for the screen.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use crossbeam_channel::{Receiver, Sender, TryRecvError, bounded};

use crate::analysis::JobControl;
use crate::scenario::Error;

/// A job's means of handing over results, each of which replaces the last, and of noticing that it
/// has been cancelled.
pub struct Reporter<'a, T> {
    pub control: JobControl<'a>,
    report: &'a (dyn Fn(T) + Sync),
}

impl<T> Reporter<'_, T> {
    pub fn report(&self, result: T) {
        (self.report)(result);
    }
}

impl<T> Reporter<'_, Result<T, String>> {
    /// Unwraps `result`. On failure, reports the error as the job's result and returns `None`.
    pub fn unless_failed<U>(&self, result: Result<U, Error>) -> Option<U> {
        result.map_err(|error| self.report(Err(error.brief()))).ok()
    }
}

/// Work for a thread of its own. It returns `None` if it was cancelled or gave up.
pub type BackgroundJob<T> = Box<dyn FnOnce(&Reporter<'_, T>) -> Option<()> + Send>;

/// The workbench's handle on a job's thread. Dropping it cancels the job.
struct RunningJob<T> {
    cancelled: Arc<AtomicBool>,
    results: Receiver<T>,
}

impl<T> Drop for RunningJob<T> {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}

/// A job that is started again whenever its key changes, and its latest result.
pub struct BackgroundTask<K, T> {
    pub latest: Option<T>,
    /// Whether `latest` is out of date: its key has changed, or its job was cancelled.
    pub stale: bool,
    key: Option<K>,
    /// The next job. It waits for the cancelled one to end, so that quick edits cannot pile up
    /// threads.
    waiting: Option<BackgroundJob<T>>,
    running: Option<RunningJob<T>>,
    wake: Sender<()>,
}

/// What every [`BackgroundTask`] can do, whatever its key and result.
pub trait Task {
    fn is_busy(&self) -> bool;
    /// Takes any new result, and starts any waiting job. Returns whether anything changed.
    fn collect(&mut self) -> bool;
    /// Stops any unfinished work.
    fn cancel(&mut self);
}

impl<K: PartialEq, T: Send + 'static> BackgroundTask<K, T> {
    /// `wake` is signalled whenever there is something to [`Task::collect`].
    pub fn new(wake: &Sender<()>) -> Self {
        Self {
            latest: None,
            stale: false,
            key: None,
            waiting: None,
            running: None,
            wake: wake.clone(),
        }
    }

    /// Starts `job` in place of any other, unless the job for `key` is already done or under way.
    pub fn request(
        &mut self,
        key: K,
        job: impl FnOnce(&Reporter<'_, T>) -> Option<()> + Send + 'static,
    ) {
        if self.key.as_ref() != Some(&key) {
            self.cancel();
            self.waiting = Some(Box::new(job));
            self.key = Some(key);
            self.stale = true;
            self.collect();
        }
    }

    /// The latest result, unless it is stale.
    pub fn fresh(&self) -> Option<&T> {
        self.latest.as_ref().filter(|_| !self.stale)
    }

    fn start(&mut self, job: BackgroundJob<T>) {
        let cancelled = Arc::new(AtomicBool::new(false));
        let (sender, results) = bounded(1);
        let wake = self.wake.clone();
        self.running = Some(RunningJob {
            cancelled: cancelled.clone(),
            results: results.clone(),
        });
        thread::spawn(move || {
            let report = |result| {
                results.try_recv().ok();
                sender.try_send(result).ok();
                wake.try_send(()).ok();
            };
            job(&Reporter {
                control: JobControl {
                    cancelled: &|| cancelled.load(Ordering::Relaxed),
                    tick: &|| (),
                },
                report: &report,
            });
            drop(sender);
            wake.try_send(()).ok();
        });
    }
}

impl<K: PartialEq, T: Send + 'static> Task for BackgroundTask<K, T> {
    fn is_busy(&self) -> bool {
        self.running.is_some() || self.waiting.is_some()
    }

    fn collect(&mut self) -> bool {
        let mut changed = false;
        while let Some(running) = &self.running {
            match running.results.try_recv() {
                Ok(_) if running.cancelled.load(Ordering::Relaxed) => {}
                Ok(result) => {
                    self.latest = Some(result);
                    self.stale = false;
                }
                Err(TryRecvError::Disconnected) => self.running = None,
                Err(TryRecvError::Empty) => return changed,
            }
            changed = true;
        }
        if let Some(job) = self.waiting.take() {
            self.start(job);
        }
        changed
    }

    fn cancel(&mut self) {
        if self.is_busy() {
            self.key = None;
            self.stale = true;
            self.waiting = None;
        }
        if let Some(running) = &self.running {
            running.cancelled.store(true, Ordering::Relaxed);
        }
    }
}
