//! Time and memory.

use std::alloc::System;
use std::time::Duration;

use cpu_time::ThreadTime;
use peakmem_alloc::{PeakMemAlloc, PeakMemAllocTrait};

#[global_allocator]
static ALLOCATOR: PeakMemAlloc<System> = PeakMemAlloc::system();

/// The best time of each of `count` jobs. They take turns, so that a busy spell hits them all, and
/// only this thread's time on a processor counts.
pub fn interleave(rounds: u32, count: usize, mut job: impl FnMut(usize)) -> Vec<Duration> {
    best(rounds, count, |index| {
        let start: ThreadTime = ThreadTime::now();
        job(index);
        start.elapsed()
    })
}

/// Like [`interleave`], for jobs that time themselves.
pub fn best(rounds: u32, count: usize, mut time: impl FnMut(usize) -> Duration) -> Vec<Duration> {
    let mut best: Vec<Duration> = vec![Duration::MAX; count];
    for _ in 0..rounds {
        for (index, best) in best.iter_mut().enumerate() {
            *best = time(index).min(*best);
        }
    }
    best
}

/// The most bytes that `job` holds on the heap at once.
pub fn peak(job: impl FnOnce()) -> usize {
    ALLOCATOR.reset_peak_memory();
    job();
    ALLOCATOR.get_peak_memory()
}

pub fn millis(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

pub fn megabytes(bytes: usize) -> f64 {
    bytes as f64 / 1e6
}
