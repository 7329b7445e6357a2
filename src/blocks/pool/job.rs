//! What a block can be asked, and the state that it keeps between questions.

use super::element::ElementQuery;
use super::relaxed::{BendersCut, RelaxedBlock, Target};
use crate::base::interval::Interval;
use crate::base::work::Meter;
use crate::blocks::shooting::{Hit, Plan, Shooter, Shot};
use crate::global::spatial::{Answer, Query, Solver};
use crate::global::taylor::LeastSquares;
use crate::local::{LocalQuery, LocalSolver};
use crate::model::{Model, Solution};
use serde::{Deserialize, Serialize};
use std::rc::Rc;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Job {
    Solve(Query),
    /// A local solve from each of the query's starts, with the discrete variables held there.
    Descend(Query),
    /// Narrow these ranges of the ports.
    Tighten(Vec<Interval>),
    /// Give a Benders cut from the linear relaxation.
    Relax(Target),
    Element(ElementQuery),
    /// Bound a box of parameters. The model must have a [`Plan`].
    Shoot(Shot),
}

/// Of the same kind as its job.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Reply {
    Solved(Answer),
    /// The feasible points that were reached.
    Descended(Vec<Solution>),
    /// `None` if the ranges are proven infeasible.
    Tightened(Option<Vec<Interval>>),
    Relaxed(BendersCut),
    /// `None` if no feasible point was found.
    Element(Option<Solution>),
    Hit(Hit),
}

/// A block on the worker where it lives.
#[derive(Serialize, Deserialize)]
pub struct Resident {
    model: Model,
    ports: Vec<usize>,
    #[serde(skip)]
    solver: Option<Solver>,
    #[serde(skip)]
    local: Option<LocalSolver>,
    /// The inner `None` is a block that does not suit it.
    #[serde(skip)]
    least_squares: Option<Option<LeastSquares>>,
    /// The inner `None` is a block that is proven infeasible.
    #[serde(skip)]
    relaxed: Option<Option<Box<RelaxedBlock>>>,
    #[serde(skip)]
    plan: Option<Rc<Plan>>,
    #[serde(skip)]
    shooter: Option<Box<Shooter>>,
}

impl Resident {
    pub fn new(model: Model, ports: Vec<usize>) -> Self {
        Self { model, ports, solver: None, local: None, least_squares: None, relaxed: None, plan: None, shooter: None }
    }

    /// For a whole model whose plan is at hand. Another worker makes it again.
    pub fn planned(model: Model, plan: Rc<Plan>) -> Self {
        Self { plan: Some(plan), ..Self::new(model, Vec::new()) }
    }

    /// The reply, and the work that it took.
    pub async fn run_counted(&mut self, job: &Job, meter: &Meter) -> (Reply, u64) {
        let before = meter.spent();
        let reply = self.run(job, meter).await;
        meter.spend(0).await;
        (reply, meter.spent() - before)
    }

    async fn run(&mut self, job: &Job, meter: &Meter) -> Reply {
        match job {
            Job::Element(query) => {
                let local = self.local.get_or_insert_with(|| LocalSolver::new(&self.model));
                Reply::Element(query.solve(&self.model, &self.ports, local, meter).await)
            }
            Job::Solve(query) => Reply::Solved(self.solve(query, meter).await),
            Job::Descend(query) => Reply::Descended(self.descend(query, meter).await),
            Job::Relax(target) => Reply::Relaxed(Box::pin(self.relax(target, meter)).await),
            Job::Shoot(shot) => Reply::Hit(Box::pin(self.shooter().shoot(shot, meter)).await),
            Job::Tighten(ranges) => Reply::Tightened(self.solver(meter).await.tighten(ranges, meter)),
        }
    }

    async fn solve(&mut self, query: &Query, meter: &Meter) -> Answer {
        let least_squares = self.least_squares.get_or_insert_with(|| LeastSquares::compile(&self.model, &self.ports));
        let Some(least_squares) = least_squares else { return self.solver(meter).await.solve(query, meter).await };
        let first = least_squares.solve(query, meter).await;
        if first.complete {
            return first;
        }
        let query = Query { starts: first.best.into_iter().map(|best| best.point).collect(), ..query.clone() };
        let second = self.solver(meter).await.solve(&query, meter).await;
        Answer { bound: first.bound.max(second.bound), ..second }
    }

    async fn relax(&mut self, target: &Target, meter: &Meter) -> BendersCut {
        if self.relaxed.is_none() {
            self.relaxed = Some(RelaxedBlock::compile(&self.model, &self.ports, meter).await.map(Box::new));
        }
        match &mut self.relaxed {
            Some(Some(relaxed)) => relaxed.cut(&self.model, &self.ports, target, meter).await,
            _ => BendersCut::flat(self.ports.len(), f64::INFINITY),
        }
    }

    async fn descend(&mut self, query: &Query, meter: &Meter) -> Vec<Solution> {
        let (mut ranges, mut costs) = (self.model.ranges(), vec![0.0; self.model.variables.len()]);
        for (index, &port) in self.ports.iter().enumerate() {
            (ranges[port], costs[port]) = (query.ranges[index], query.costs[index]);
        }
        let local = self.local.get_or_insert_with(|| LocalSolver::new(&self.model));
        let mut reached = Vec::new();
        for start in &query.starts {
            let ranges = &fix_discrete(&self.model, start, &ranges);
            let query = LocalQuery { start, ranges, costs: &costs, proximal: &[], work_limit: query.work_limit };
            let result = local.solve(&query, meter).await;
            if result.feasible {
                reached.push(Solution { point: result.point, objective: result.objective });
            }
        }
        reached
    }

    /// Making the plan is not counted as work, since that would depend on the number of workers.
    fn shooter(&mut self) -> &mut Shooter {
        self.shooter.get_or_insert_with(|| {
            let aside = Meter::default();
            let plan = self.plan.take().or_else(|| aside.finish(Plan::of(&self.model, &aside)).map(Rc::new));
            Box::new(Shooter::new(plan.expect("the coordinator has made a plan of the same model")))
        })
    }

    async fn solver(&mut self, meter: &Meter) -> &mut Solver {
        let solver = match self.solver.take() {
            Some(solver) => solver,
            None => Solver::compile(self.model.clone(), &self.ports, meter).await,
        };
        self.solver.insert(solver)
    }
}

/// `ranges`, with each discrete variable held at the allowed value nearest `point`.
pub fn fix_discrete(model: &Model, point: &[f64], ranges: &[Interval]) -> Vec<Interval> {
    let mut fixed = ranges.to_vec();
    for ((range, variable), &x) in fixed.iter_mut().zip(&model.variables).zip(point) {
        if variable.kind.is_discrete() && !range.is_empty() {
            *range = Interval::point(variable.kind.nearest(x, *range));
        }
    }
    fixed
}
