//! Does jobs side by side, and prints what they say in their order.
//!
//! Each job has a short pipe to the console, which empties one pipe after another. A job that is
//! far ahead finds its pipe or the queue of pipes full, and waits. That bounds the memory.

use std::io::{self, Write};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use super::console::{Console, Sink, Tally};
use super::jobs::Job;
use super::worker::Worker;
use crate::outcome::Status;
use crate::threads::builder;

/// The bytes of output that are sent at once.
const CHUNK: usize = 64 << 10;
/// Small files are handed out together, up to this many bytes, since to wake the console costs too.
const BATCH: u64 = 128 << 10;
/// The pieces that a pipe holds.
const PIPE: usize = 64;
/// The pipes that may wait, for each thread.
const AHEAD: usize = 8;
/// For this long, one thread works alone. The others then start from a copy of what it has learnt.
const WARM_UP: Duration = Duration::from_millis(40);
const TICK: Duration = Duration::from_millis(200);

enum Piece {
    Output(Vec<u8>),
    Report(String),
    Note(String),
    Status(Status),
    Done(Tally),
}

pub fn run<'a>(
    mut jobs: impl Iterator<Item = Job<'a>> + Send,
    has_several: bool,
    worker: impl Fn() -> Worker<'a> + Sync,
    console: &mut Console<'_>,
) -> io::Result<()> {
    let threads: usize =
        if has_several { thread::available_parallelism().map_or(1, usize::from) } else { 1 };
    if threads == 1 {
        let mut worker: Worker<'a> = worker();
        return jobs.try_for_each(|job| {
            let tally: Tally = worker.work(job, console)?;
            console.count(tally);
            console.flush()
        });
    }

    let (queue, pipes) = sync_channel::<Receiver<Piece>>(AHEAD * threads);
    // Under one lock, jobs and their pipes keep the same order.
    let pending = Mutex::new(Some(jobs));
    let next = |queue: &SyncSender<Receiver<Piece>>| -> Option<(Vec<Job<'a>>, Relay)> {
        let mut pending = pending.lock().ok()?;
        // Once the console has gone, no other thread waits for more input.
        let mut jobs = pending.take()?;
        let (mut batch, mut size): (Vec<Job<'a>>, u64) = (Vec::new(), 0);
        while size < BATCH
            && let Some(job) = jobs.next()
        {
            size += job.size().unwrap_or(BATCH).max(BATCH / 16);
            batch.push(job);
        }
        batch.first()?;
        let (pipe, outlet) = sync_channel::<Piece>(PIPE);
        queue.send(outlet).ok()?;
        *pending = Some(jobs);
        Some((batch, Relay { pipe, output: Vec::new(), status: Status::Fine }))
    };
    thread::scope(|scope| {
        let (next, worker) = (&next, &worker);
        let began: Instant = Instant::now();
        let work = move |mut worker: Worker<'a>, queue, mut heirs: Vec<SyncSender<Worker<'a>>>| {
            while let Some((batch, mut relay)) = next(&queue) {
                let mut tally: Tally = Tally::default();
                for job in batch {
                    tally.add(worker.work(job, &mut relay)?);
                }
                relay.send(Piece::Done(tally))?;
                if !heirs.is_empty() && began.elapsed() > WARM_UP {
                    heirs.drain(..).for_each(|heir| _ = heir.send(worker.clone()));
                }
            }
            io::Result::Ok(())
        };
        let mut heirs: Vec<SyncSender<Worker<'a>>> = Vec::new();
        for queue in std::iter::repeat_n(queue.clone(), threads - 1) {
            let (heir, inheritance) = sync_channel::<Worker<'a>>(1);
            heirs.push(heir);
            builder().spawn_scoped(scope, move || match inheritance.recv_timeout(2 * WARM_UP) {
                Ok(warm) => work(warm, queue, Vec::new()),
                Err(RecvTimeoutError::Timeout) => work(worker(), queue, Vec::new()),
                Err(RecvTimeoutError::Disconnected) => Ok(()),
            })?;
        }
        builder().spawn_scoped(scope, move || work(worker(), queue, heirs))?;
        // Leaving early drops the pipes, which stops the threads.
        let pipes: Receiver<Receiver<Piece>> = pipes;
        loop {
            let mut pipe: Option<Receiver<Piece>> = pipes.try_recv().ok();
            if pipe.is_none() {
                // The next line may be long in coming.
                console.flush()?;
                pipe = pipes.recv().ok();
            }
            let Some(pipe) = pipe else { return Ok(()) };
            drain(&pipe, console)?;
        }
    })
}

fn drain(pipe: &Receiver<Piece>, console: &mut Console<'_>) -> io::Result<()> {
    loop {
        match pipe.recv_timeout(TICK) {
            Ok(Piece::Output(bytes)) => console.write_all(&bytes)?,
            Ok(Piece::Report(text)) => console.report(text)?,
            Ok(Piece::Note(text)) => console.note(text)?,
            Ok(Piece::Status(status)) => console.status(status)?,
            Ok(Piece::Done(tally)) => console.count(tally),
            Err(RecvTimeoutError::Timeout) => console.show_progress(),
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
    }
}

/// A job's end of its pipe.
struct Relay {
    pipe: SyncSender<Piece>,
    output: Vec<u8>,
    /// The greatest that has been sent.
    status: Status,
}

impl Relay {
    /// Sends `piece` after the output so far.
    fn send(&mut self, piece: Piece) -> io::Result<()> {
        self.flush()?;
        self.pipe.send(piece).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

impl Write for Relay {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.extend_from_slice(bytes);
        if self.output.len() >= CHUNK {
            self.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        match std::mem::take(&mut self.output) {
            output if output.is_empty() => Ok(()),
            output => self.send(Piece::Output(output)),
        }
    }
}

impl Sink for Relay {
    fn status(&mut self, status: Status) -> io::Result<()> {
        if status <= self.status {
            return Ok(());
        }
        self.status = status;
        self.send(Piece::Status(status))
    }

    fn report(&mut self, text: String) -> io::Result<()> {
        self.send(Piece::Report(text))
    }

    fn note(&mut self, text: String) -> io::Result<()> {
        self.send(Piece::Note(text))
    }
}
