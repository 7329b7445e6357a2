//! Choosing the form in which a problem is decomposed.

use super::coupled::Coupled;
use super::family::Family;
use super::find::find_star;
use super::pieces::Pieces;
use super::star::Star;
use crate::base::work::Meter;
use crate::model::{Model, Problem};

/// How the tuned method sees a problem.
pub enum Structure {
    Family(Family, Model),
    Coupled(Coupled),
}

impl Structure {
    pub fn children(&self) -> usize {
        match self {
            Self::Family(family, _) => family.products.len(),
            Self::Coupled(coupled) => coupled.children,
        }
    }

    /// Whether decomposition is likely to pay. Almost any sparse problem can be cut somewhere, so blocks that were
    /// found count only if they are loose. A linear problem's own
    /// relaxation is usually the better one, so there only declared blocks count.
    pub fn is_promising(&self) -> bool {
        let Self::Coupled(coupled) = self else { return true };
        let is_linear = coupled.blocks.iter().all(|block| !block.model.graph.linear_nodes().contains(&false));
        coupled.is_declared || (self.is_loose() && !is_linear)
    }

    /// Whether what ties the blocks is small beside their size or their number.
    pub fn is_loose(&self) -> bool {
        let Self::Coupled(coupled) = self else { return true };
        let ties = 2 * coupled.rows.len() + coupled.links.iter().filter(|link| link.users > 1).count();
        let sizes = coupled.blocks[..coupled.children].iter().map(|block| block.variables.len());
        let (largest, mean) = (sizes.clone().max().unwrap_or(0), sizes.sum::<usize>() / coupled.children);
        let is_loose = ties <= 2 || (ties <= 8 && 5 * ties <= mean) || 4 * ties <= coupled.children;
        largest <= 3 * mean && mean > 1 && is_loose
    }

    /// The product family, if the problem is one. No other blocks are sought or built.
    pub async fn family(problem: &Problem, meter: &Meter) -> Option<Family> {
        Family::found(&Pieces::of(problem, meter).await?, meter).await
    }

    /// A product family; or else the declared elements; or else blocks that are found. `None` if there is only one.
    pub async fn of(problem: &Problem, meter: &Meter) -> Option<Self> {
        let pieces = Pieces::of(problem, meter).await?;
        if let Some(family) = Family::found(&pieces, meter).await {
            return Some(Self::Family(family, pieces.model));
        }
        let (star, is_declared) = match Star::declared(problem, &pieces) {
            Some(star) => (star, true),
            None => (find_star(&pieces, meter).await?, false),
        };
        meter.spend(300 * pieces.model.graph.nodes().len()).await;
        Some(Self::Coupled(Coupled { is_declared, ..Coupled::new(&pieces, star) }))
    }
}
