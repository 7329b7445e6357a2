//! A model that is compiled once and solved again and again, as a block is.

use super::engine::{Engine, Symmetry};
use super::goal::Goal;
use super::query::{Answer, Query};
use super::run::Run;
use crate::base::interval::Interval;
use crate::base::work::Meter;
use crate::model::Model;

/// A compiled model. It keeps its basis, its branching history and its points from one solve to the next.
pub struct Solver {
    /// `None` if presolve proved the model infeasible.
    engine: Option<Box<Engine>>,
}

impl Solver {
    /// `ports` are the variables whose costs and ranges a query sets.
    pub async fn compile(model: Model, ports: &[usize], meter: &Meter) -> Self {
        Self { engine: Engine::compile(model, ports, Symmetry::Keep, meter).await.map(Box::new) }
    }

    /// From now on its solves only branch, with no cuts and no OBBT.
    pub fn make_plain(&mut self) {
        self.engine.iter_mut().for_each(|engine| engine.history.is_always_plain = true);
    }

    pub async fn solve(&mut self, query: &Query, meter: &Meter) -> Answer {
        let Some(engine) = &mut self.engine else { return Answer::infeasible() };
        let query = &query.restated(&engine.compiled.units, &engine.compiled.ports);
        let goal = Goal::new(&engine.compiled, query);
        let mut run = Run::new(engine, query, &goal, meter, None);
        run.open_root().await;
        Box::pin(run.search_until(u64::MAX)).await;
        let answer = run.into_answer();
        answer.in_original(&engine.compiled.units)
    }

    /// The ports' ranges narrowed by propagation, or `None` if that proves them infeasible.
    pub fn tighten(&mut self, ranges: &[Interval], meter: &Meter) -> Option<Vec<Interval>> {
        let Engine { compiled, propagator, .. } = &mut **self.engine.as_mut()?;
        let own = Meter::default();
        let restated = |(&range, &port)| compiled.units.range_to_restated(port, range);
        let ranges: Vec<Interval> = ranges.iter().zip(&compiled.ports).map(restated).collect();
        let all = own.finish(compiled.propagated_box(&ranges, propagator, &own));
        meter.charge(own.spent() as usize);
        all.map(|all| compiled.ports.iter().map(|&port| all[port] * compiled.units.of(port)).collect())
    }
}
