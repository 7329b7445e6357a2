//! The `spatial` method run beside `lbc`, so that `auto` loses little where decomposition turns out not to pay.
//!
//! The two share incumbents and bounds. Turns are measured in work, so the outcome does not depend on the clock.

use crate::base::work::SLICE;
use crate::blocks::decompose::Structure;
use crate::global::spatial;
use crate::search::options::Method;
use crate::search::{Context, Ending};
use std::cell::{Cell, RefCell};
use std::pin::Pin;
use std::rc::Rc;
use std::task::Poll;

/// The work of `spatial` for each unit of the coordinator's: during the grace, and then while its bound is far behind,
/// level, and well ahead.
const SHARES: [f64; 4] = [0.01, 0.03, 0.5, 6.0];
/// It is well ahead, or level, while its gap is below this many times the coordinator's.
const AHEAD: f64 = 0.7;
const LEVEL: f64 = 2.0;
/// The work that it does before any structure is looked for, and then before one of few blocks is tried.
/// That settles most small problems.
const HEAD_STARTS: [f64; 2] = [4e6, 11e6];
const MANY_BLOCKS: usize = 20;
/// The work that it does before a structure that is not promising is tried, and before one that would be if it were not linear.
const LONG_HEAD_START: f64 = 5e9;
const LINEAR_HEAD_START: f64 = 5e8;
/// The coordinator's bound says little at first. It has a grace of this much work for each block.
const GRACE: u64 = 30_000_000;

pub struct Concurrent {
    context: Rc<Context>,
    task: RefCell<Pin<Box<dyn Future<Output = Ending>>>>,
    /// The work that it may still do.
    credit: Cell<f64>,
    /// The main meter at the end of its last turn.
    last_turn: Cell<u64>,
    /// The reading of the main meter at which the grace ends.
    grace: Cell<u64>,
    least_share: Cell<f64>,
    ending: RefCell<Option<Ending>>,
}

impl Concurrent {
    pub fn new(main: &Context) -> Self {
        let context = Rc::new(Context::new((*main.problem).clone(), main.options.clone()));
        if main.ledger.stepping.get() {
            // Should it win, the host is given its steps one by one, each with the figures of its time.
            context.ledger.stepping.set(true);
            context.tree.watch();
        }
        let own = context.clone();
        Self {
            task: RefCell::new(Box::pin(async move { spatial::run(&own).await })),
            credit: Cell::new(HEAD_STARTS[0]),
            grace: Cell::new(0),
            least_share: Cell::new(0.0),
            last_turn: Cell::new(main.meter.spent()),
            ending: RefCell::default(),
            context,
        }
    }

    /// Sets the terms of the race.
    pub async fn weigh(&self, main: &Context, structure: &Structure) {
        if structure.is_promising() {
            self.favour_blocks(main, structure.children()).await;
        } else {
            self.least_share.set(SHARES[3]);
            self.credit.set(if structure.is_loose() { LINEAR_HEAD_START } else { LONG_HEAD_START });
            self.keep_up(main, f64::NEG_INFINITY).await;
        }
    }

    /// The terms where decomposition into this many blocks is likely to pay.
    pub async fn favour_blocks(&self, main: &Context, blocks: usize) {
        if blocks < MANY_BLOCKS {
            self.credit.set(self.credit.get() + HEAD_STARTS[1]);
            self.keep_up(main, f64::NEG_INFINITY).await;
        }
        self.grace.set(main.meter.spent() + GRACE * blocks as u64);
    }

    /// Takes a turn, given the bound that the coordinator expects to prove. If that settles the problem, this never
    /// returns, and [`Concurrent::race`] ends.
    pub async fn keep_up(&self, main: &Context, expected: f64) {
        let (objective, own) = (main.ledger.objective(), self.context.ledger.bound());
        let standing = match (objective - own) / (objective - expected).max(objective - main.ledger.cutoff()) {
            _ if main.meter.spent() < self.grace.get() => 0,
            _ if !expected.is_finite() || !own.is_finite() => 1,
            _ if objective.is_infinite() => 1 + usize::from(own >= expected),
            ..AHEAD => 3,
            ..LEVEL => 2,
            _ => 1,
        };
        self.credit.set(
            self.credit.get()
                + SHARES[standing].max(self.least_share.get()) * (main.meter.spent() - self.last_turn.get()) as f64,
        );
        while self.credit.get() > 0.0 && self.is_running() {
            self.run_slice(main).await;
        }
        self.last_turn.set(main.meter.spent());
        pass_incumbent(main, &self.context);
        if main.ledger.method.get() == Method::Lbc && self.context.ledger.is_settled() {
            // Its bound meets the coordinator's point.
            self.ending.borrow_mut().get_or_insert(Ending::Exhausted(None));
        }
        if self.has_won() {
            std::future::pending::<()>().await;
        }
    }

    async fn run_slice(&self, main: &Context) {
        let (ledger, meter) = (&self.context.ledger, &self.context.meter);
        let start = meter.spent();
        ledger.seconds.set(main.ledger.seconds.get());
        if let Poll::Ready(ending) = meter.advance(self.task.borrow_mut().as_mut(), SLICE) {
            self.ending.replace(Some(ending));
        }
        self.context.tree.stamp(ledger);
        pass_incumbent(&self.context, main);
        main.ledger.raise_bound(ledger.bound());
        if main.ledger.method.get() == Method::Spatial {
            main.ledger.mirror_counts(ledger);
        }
        let work = meter.spent() - start;
        self.credit.set(self.credit.get() - work as f64);
        if !self.has_won() {
            main.meter.spend(work as usize).await;
        }
    }

    fn is_running(&self) -> bool {
        self.ending.borrow().is_none() && self.context.ledger.stop.get().is_none()
    }

    fn has_won(&self) -> bool {
        self.ending
            .borrow()
            .as_ref()
            .is_some_and(|ending| matches!(ending, Ending::Unbounded(..)) || self.context.ledger.is_settled())
    }

    /// Runs the coordinator, which calls [`Concurrent::keep_up`], until one of the two has settled the problem.
    pub async fn race(&self, main: &Context, coordinator: impl Future<Output = Option<Ending>>) -> Ending {
        let mut coordinator = std::pin::pin!(coordinator);
        let ending = std::future::poll_fn(|waker| match coordinator.as_mut().poll(waker) {
            Poll::Pending if self.has_won() => Poll::Ready(None),
            state => state,
        });
        if let Some(ending) = ending.await.filter(|_| main.ledger.is_settled()) {
            return ending;
        }
        main.ledger.method.set(Method::Spatial);
        while self.is_running() {
            self.run_slice(main).await;
        }
        main.tree.adopt(&self.context.tree);
        main.ledger.mirror_counts(&self.context.ledger);
        main.ledger.stop.set(self.context.ledger.stop.get());
        match self.ending.take() {
            Some(ending) => ending,
            None => std::future::pending().await,
        }
    }
}

fn pass_incumbent(from: &Context, to: &Context) {
    if from.ledger.objective() < to.ledger.objective() {
        from.ledger.incumbent().and_then(|incumbent| to.ledger.offer(&incumbent.point));
    }
}
