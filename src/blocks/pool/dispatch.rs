//! The near end of the pool: which worker a block lives on, and the batches that go there.

use super::job::{Job, Reply, Resident};
use super::message::{Batch, BlockId, Replies, decode, encode};
use crate::base::work::pause;
use crate::blocks::shooting::Plan;
use crate::global::spatial::{Answer, Query};
use crate::model::Model;
use crate::search::Context;
use std::rc::Rc;

/// Starting a worker takes tens of milliseconds, so blocks stay on worker 0 until this much work is done or in sight,
const WORTH_STARTING: u64 = 10_000_000;
/// and until a batch is worth a round trip.
const WORTH_SENDING: u64 = 1_500_000;
/// A batch brings at least this many like it into sight.
const BATCHES_AHEAD: u64 = 5;
/// A block that moves repeats its jobs to regain its state. Past this much work in all, the old ones stay.
const WORTH_REPEATING: u64 = 300_000_000;

struct Seat {
    /// Once chosen, for good.
    worker: Option<usize>,
    /// The jobs that it has run here before its worker was chosen.
    past: Vec<Job>,
    /// Here unless it has been sent away or removed.
    resident: Option<Resident>,
    work: u64,
}

pub struct Pool<'a> {
    context: &'a Context,
    seats: Vec<Seat>,
    /// The next message to each worker.
    batches: Vec<Batch>,
    spreading: bool,
    placed: usize,
    /// The jobs that were run before spreading, and their work.
    done: (u64, u64),
}

impl<'a> Pool<'a> {
    pub fn new(context: &'a Context) -> Self {
        let batches = (0..context.workers.count()).map(|_| Batch::default()).collect();
        Self { context, seats: Vec::new(), batches, spreading: false, placed: 0, done: (0, 0) }
    }

    /// `ports` are the variables whose costs and ranges a query sets. The block is compiled at its first job.
    pub fn add(&mut self, model: Model, ports: Vec<usize>) -> BlockId {
        self.seat(Resident::new(model, ports))
    }

    /// For a whole model that is to be shot at.
    pub fn add_planned(&mut self, model: Model, plan: Rc<Plan>) -> BlockId {
        self.seat(Resident::planned(model, plan))
    }

    fn seat(&mut self, resident: Resident) -> BlockId {
        self.seats.push(Seat { worker: None, past: Vec::new(), resident: Some(resident), work: 0 });
        self.seats.len() - 1
    }

    /// Frees a block that will get no more jobs.
    pub fn remove(&mut self, block: BlockId) {
        let seat = &mut self.seats[block];
        seat.past = Vec::new();
        if let (None, Some(worker @ 1..)) = (seat.resident.take(), seat.worker) {
            self.batches[worker].departures.push(block);
        }
    }

    /// The work of the block's last job.
    pub fn last_work(&self, block: BlockId) -> u64 {
        self.seats[block].work
    }

    /// An answer to each query, in order.
    pub async fn solve(&mut self, queries: impl IntoIterator<Item = (BlockId, Query)>) -> Vec<Answer> {
        let jobs = queries.into_iter().map(|(block, query)| (block, Job::Solve(query))).collect();
        let answer = |reply| if let Reply::Solved(answer) = reply { Some(answer) } else { None };
        self.run(jobs).await.into_iter().filter_map(answer).collect()
    }

    /// A reply to each job, in order. Jobs of one block run in that order too.
    pub async fn run(&mut self, jobs: Vec<(BlockId, Job)>) -> Vec<Reply> {
        let mut replies = Vec::with_capacity(jobs.len());
        let mut jobs = jobs.into_iter();
        while !self.spreading {
            let Some((block, job)) = jobs.next() else { return replies };
            replies.push(self.run_here(block, &job).await);
            let seat = &mut self.seats[block];
            self.done = (self.done.0 + 1, self.done.1 + seat.work);
            let (count, work) = self.done;
            if self.batches.len() > 1 && work < WORTH_REPEATING {
                seat.past.push(job);
            } else {
                (seat.worker, seat.past) = (Some(0), Vec::new());
            }
            let rest = work / count * jobs.len() as u64;
            self.spreading =
                self.batches.len() > 1 && rest > WORTH_SENDING && work + BATCHES_AHEAD * rest > WORTH_STARTING;
        }
        replies.extend(self.run_spread(jobs).await);
        replies
    }

    async fn run_here(&mut self, block: BlockId, job: &Job) -> Reply {
        let seat = &mut self.seats[block];
        let resident = seat.resident.as_mut().expect("a block of worker 0 is here until it is removed");
        let (reply, work) = resident.run_counted(job, &self.context.meter).await;
        seat.work = work;
        reply
    }

    async fn run_spread(&mut self, jobs: impl Iterator<Item = (BlockId, Job)>) -> Vec<Reply> {
        let Context { workers, meter, .. } = self.context;
        // For each worker, the place and the block of each of its jobs.
        let mut slots = vec![Vec::new(); self.batches.len()];
        let mut replies = Vec::new();
        for (block, job) in jobs {
            let worker = self.place(block);
            slots[worker].push((replies.len(), block));
            self.batches[worker].jobs.push((block, job));
            replies.push(None);
        }
        let away: Vec<usize> = (1..slots.len()).filter(|&worker| !slots[worker].is_empty()).collect();
        for &worker in &away {
            workers.send(worker, encode(&std::mem::take(&mut self.batches[worker])));
        }
        if !away.is_empty() {
            pause().await;
        }
        for (&(slot, _), (block, job)) in slots[0].iter().zip(std::mem::take(&mut self.batches[0].jobs)) {
            replies[slot] = Some(self.run_here(block, &job).await);
        }
        for worker in away {
            for (&(slot, block), (reply, work)) in
                slots[worker].iter().zip(decode::<Replies>(&workers.receive(worker).await))
            {
                meter.charge_elsewhere(work);
                (replies[slot], self.seats[block].work) = (Some(reply), work);
            }
        }
        replies.into_iter().flatten().collect()
    }

    /// The block's worker. New blocks are dealt out in turn.
    fn place(&mut self, block: BlockId) -> usize {
        let seat = &mut self.seats[block];
        *seat.worker.get_or_insert_with(|| {
            self.placed += 1;
            let worker = self.placed % self.batches.len();
            let past = std::mem::take(&mut seat.past);
            self.batches[worker]
                .arrivals
                .extend(seat.resident.take_if(|_| worker > 0).map(|resident| (block, resident, past)));
            worker
        })
    }
}
