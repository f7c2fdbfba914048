//! Work that a newer request cancels.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use crossbeam_channel::{Receiver, Sender, TryRecvError, bounded};

use crate::analysis::Control;
use crate::scenario::Error;

/// How a job hands over results, each better than the last.
pub struct Reporter<'a, T> {
    pub control: Control<'a>,
    report: &'a dyn Fn(T),
}

impl<T> Reporter<'_, T> {
    pub fn report(&self, result: T) {
        (self.report)(result);
    }
}

impl<T> Reporter<'_, Result<T, String>> {
    /// The value, or else `None` with the error reported as the result.
    pub fn unless_failed<U>(&self, result: Result<U, Error>) -> Option<U> {
        result.map_err(|error| self.report(Err(error.brief()))).ok()
    }
}

type Job<T> = Box<dyn FnOnce(&Reporter<'_, T>) -> Option<()> + Send>;

/// The latest result of a job, which is started again whenever its key changes.
pub struct Background<T> {
    pub latest: Option<T>,
    /// Whether `latest` answers an older key.
    pub stale: bool,
    key: Option<String>,
    /// Waits for the cancelled job to end, so that quick edits cannot pile up threads.
    waiting: Option<Job<T>>,
    running: Option<(Arc<AtomicBool>, Receiver<T>)>,
    wake: Sender<()>,
}

impl<T: Send + 'static> Background<T> {
    /// `wake` is signalled whenever there is something to [`Self::collect`].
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

    /// Makes sure that the job for `key` is done or under way. With no key, unfinished work stops.
    /// A job returns `None` when it gives up.
    pub fn want(
        &mut self,
        key: Option<String>,
        job: impl FnOnce(&Reporter<'_, T>) -> Option<()> + Send + 'static,
    ) {
        if key == self.key || key.is_none() && !self.is_busy() {
            return;
        }
        self.cancel();
        self.waiting = key.is_some().then(|| Box::new(job) as Job<T>);
        self.key = key;
        self.stale = true;
        self.collect();
    }

    pub fn is_busy(&self) -> bool {
        self.running.is_some() || self.waiting.is_some()
    }

    /// Takes any new result, and starts any waiting job. Returns whether anything changed.
    pub fn collect(&mut self) -> bool {
        let mut changed = false;
        while let Some((cancelled, results)) = &self.running {
            match results.try_recv() {
                Ok(_) if cancelled.load(Ordering::Relaxed) => {}
                Ok(result) => (self.latest, self.stale) = (Some(result), false),
                Err(TryRecvError::Disconnected) => self.running = None,
                Err(TryRecvError::Empty) => return changed,
            }
            changed = true;
        }
        if let Some(job) = self.waiting.take() {
            let cancelled = Arc::new(AtomicBool::new(false));
            let (sender, results) = bounded(1);
            let wake = self.wake.clone();
            self.running = Some((cancelled.clone(), results.clone()));
            thread::spawn(move || {
                let report = |result| {
                    results.try_recv().ok();
                    sender.try_send(result).ok();
                    wake.try_send(()).ok();
                };
                job(&Reporter {
                    control: Control {
                        cancelled: &|| cancelled.load(Ordering::Relaxed),
                        tick: &|| (),
                    },
                    report: &report,
                });
                drop(sender);
                wake.try_send(()).ok();
            });
        }
        changed
    }
}

impl<T> Background<T> {
    fn cancel(&self) {
        self.running
            .iter()
            .for_each(|(cancelled, _)| cancelled.store(true, Ordering::Relaxed));
    }
}

impl<T> Drop for Background<T> {
    fn drop(&mut self) {
        self.cancel();
    }
}
