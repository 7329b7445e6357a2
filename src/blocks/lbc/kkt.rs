//! Multipliers from a local optimum of the whole problem. Where there is no duality gap they are the best there are,
//! and the bundle would take many rounds to find them. They only steer.

use super::lagrangian::Multipliers;
use crate::base::work::Meter;
use crate::blocks::decompose::Coupled;
use crate::local::{Derivatives, LocalResult};
use crate::model::Model;

/// False if a child has discrete variables, since a slope with those held says nothing of their other values.
pub fn has_slopes(problem: &Coupled) -> bool {
    let mut variables = problem.blocks[..problem.children].iter().flat_map(|block| &block.model.variables);
    !variables.any(|variable| variable.kind.is_discrete())
}

/// The multipliers at which each block's share of `optimum` is stationary: λ = −∇(objective + μ · rows) in its ports.
pub fn kkt_multipliers(model: &Model, problem: &Coupled, optimum: &LocalResult, meter: &Meter) -> Multipliers {
    let mut multipliers = Multipliers::zero(problem);
    // By variable: the block that alone has it.
    let mut owners = vec![None; model.variables.len()];
    for (index, (block, ports)) in problem.blocks.iter().zip(&mut multipliers.ports).enumerate() {
        block.variables.iter().for_each(|&variable| owners[variable] = Some(index));
        let mut derivatives = Derivatives::new(&block.model);
        derivatives.move_to(&block.gather(&optimum.point), meter);
        for (variable, slope) in derivatives.objective().into_iter().flat_map(|tangent| tangent.gradient) {
            block.ports.binary_search(&variable).into_iter().for_each(|port| ports[port] -= slope);
        }
    }
    problem.links.iter().for_each(|link| owners[link.variable] = None);

    let mut derivatives = Derivatives::new(model);
    derivatives.move_to(&optimum.point, meter);
    meter.charge(300 * model.graph.nodes().len());
    let mut balance: Vec<f64> = problem.links.iter().map(|link| link.cost).collect();
    for (index, &pressure) in optimum.multipliers.iter().enumerate().filter(|(_, pressure)| pressure.is_normal()) {
        let Some(tangent) = derivatives.row(index) else { continue };
        let link_of = |variable: usize| problem.links.binary_search_by_key(&variable, |link| link.variable).ok();
        let slopes: Vec<(usize, f64)> =
            tangent.gradient.iter().filter_map(|&(variable, slope)| Some((link_of(variable)?, slope))).collect();
        if let Some(block) = tangent.gradient.iter().find_map(|&(variable, _)| owners[variable]) {
            for (link, slope) in slopes {
                let port = problem.port_links[block].binary_search(&link);
                port.into_iter().for_each(|port| multipliers.ports[block][port] -= pressure * slope);
            }
        } else if let Some(row) = problem
            .rows
            .iter()
            .position(|row| row.entries.len() == slopes.len() && row.entries.iter().all(|entry| slopes.contains(entry)))
        {
            multipliers.rows[row] += pressure;
            slopes.into_iter().for_each(|(link, slope)| balance[link] += pressure * slope);
        }
    }
    // The other rows on links alone belong to the root's blocks, which take what is left of each link's cost.
    for (links, ports) in problem.port_links.iter().zip(&multipliers.ports) {
        links.iter().zip(ports).for_each(|(&link, multiplier)| balance[link] -= multiplier);
    }
    for (links, ports) in problem.port_links.iter().zip(&mut multipliers.ports).skip(problem.children) {
        links.iter().zip(ports).for_each(|(&link, multiplier)| *multiplier += std::mem::take(&mut balance[link]));
    }
    multipliers
}
