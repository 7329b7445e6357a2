//! The form that the tuned method works on: minimise Σ blocks + costs · links, subject to linear rows on the links.
//!
//! The root is taken apart. A row of it that adds up contributions of many children gets one multiplier, where a
//! block of its own would need one for each child.

use super::block::{Block, Decomposition, Part};
use super::pieces::{Content, Pieces};
use super::star::{Group, Star};
use crate::base::interval::Interval;
use crate::base::number::Number;
use crate::base::sort::sorted;
use crate::model::{Expr, Kind, Model, Node, Row, Terms, Variable};
use crate::relax::linear::{Ends, Form, LinearRow};

/// With this many links, Benders cuts bound the tree, and their master takes the root's linear rows as they are.
pub const MANY_LINKS: usize = 8;

#[derive(Clone, Debug)]
pub struct Link {
    /// Past the problem's own variables, it is one child's share of a row.
    pub variable: usize,
    pub kind: Kind,
    pub range: Interval,
    pub cost: f64,
    /// Encloses the true cost, for proofs.
    pub true_cost: Interval,
    /// How many blocks have it as a port.
    pub users: usize,
}

#[derive(Clone, Debug)]
pub struct Coupled {
    pub blocks: Vec<Block>,
    /// By block and port.
    pub port_links: Vec<Vec<usize>>,
    /// The blocks from this one on are parts of the root.
    pub children: usize,
    pub root_name: String,
    /// Whether the children are elements, not found in a flat problem.
    pub is_declared: bool,
    pub links: Vec<Link>,
    /// By link.
    pub rows: Vec<LinearRow>,
    /// Rounded down.
    pub constant: f64,
    /// The problem's variables, then the shares.
    pub variables: Vec<Variable>,
}

/// Which children use a variable.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    None,
    Only(usize),
    Shared,
}

/// The state of taking the root apart.
struct Builder<'a> {
    pieces: &'a Pieces,
    model: Model,
    star: Star,
    uses: Vec<Use>,
    has_many_links: bool,
    /// The rows that define shares, with their child.
    share_rows: Vec<(usize, Row)>,
    /// By variable.
    rows: Vec<LinearRow>,
}

impl Coupled {
    pub fn new(pieces: &Pieces, star: Star) -> Self {
        let mut uses = vec![Use::None; pieces.model.variables.len()];
        for (child, group) in star.children.iter().enumerate() {
            for variable in pieces.variables(&group.pieces) {
                uses[variable] = if uses[variable] == Use::None { Use::Only(child) } else { Use::Shared };
            }
        }
        let model = pieces.model.clone();
        let links =
            |group: &Group| pieces.variables(&group.pieces).into_iter().filter(|&own| uses[own] == Use::Shared).count();
        let has_many_links = star.children.iter().any(|group| links(group) >= MANY_LINKS);
        let mut builder =
            Builder { pieces, model, star, uses, has_many_links, share_rows: Vec::new(), rows: Vec::new() };
        let (mut costs, mut rest) = (Vec::new(), Vec::new());
        for piece in std::mem::take(&mut builder.star.root.pieces) {
            match pieces.list[piece].content {
                Content::Term(weight, term) if pieces.list[piece].is_linear => costs.push((weight, term)),
                Content::Row(row) if builder.couple(row, &pieces.list[piece].variables) => {}
                _ => rest.push(piece),
            }
        }
        let root_groups = builder.deal_out(&rest);
        builder.finish(root_groups, &Terms::of(&pieces.model.graph, &costs))
    }

    /// The links' values at a point of the problem. `None` if some link is a share, which the point does not hold.
    pub fn links_of(&self, point: &[f64]) -> Option<Vec<f64>> {
        self.links.iter().map(|link| point.get(link.variable).copied()).collect()
    }

    /// The ranges of a block's ports, given the links'.
    pub fn port_ranges(&self, block: usize, ranges: &[Interval]) -> Vec<Interval> {
        self.port_links[block].iter().map(|&link| ranges[link]).collect()
    }
}

impl Builder<'_> {
    /// The children that alone use one of `variables`, ascending.
    fn owners(&self, variables: &[usize]) -> Vec<usize> {
        let owner = |&variable: &usize| if let Use::Only(child) = self.uses[variable] { Some(child) } else { None };
        let mut owners: Vec<usize> = variables.iter().filter_map(owner).collect();
        owners.sort_unstable();
        owners.dedup();
        owners
    }

    /// Makes a linear row on links of `row`, if it couples children and each of its nonlinear terms lies in one.
    fn couple(&mut self, row: Row, variables: &[usize]) -> bool {
        let terms = Terms::of(&self.model.graph, &[(1.0, row.body)]);
        let suits_master = |&variable: &usize| {
            let Variable { kind, range, .. } = &self.model.variables[variable];
            let is_choice = self.uses[variable] == Use::None && kind.is_discrete() && range.is_bounded();
            self.uses[variable] == Use::Shared || (self.has_many_links && is_choice)
        };
        let is_first_stage = !variables.is_empty() && variables.iter().all(suits_master);
        let fewest_owners = if terms.nonlinear.is_empty() { 2 } else { 3 };
        if !terms.is_finite()
            || (self.owners(variables).len() < fewest_owners && !(is_first_stage && terms.is_linear()))
        {
            return false;
        }
        let mut entries = Vec::new();
        // Terms, each with its child.
        let mut owned = Vec::new();
        for &(weight, term) in &terms.nonlinear {
            let used = self.model.graph.variables_of([term]);
            match self.owners(&used)[..] {
                [child] if used.iter().all(|&variable| self.uses[variable] != Use::None) => {
                    owned.push((child, (weight, term)));
                }
                _ => return false,
            }
        }
        for &(variable, weight) in &terms.linear {
            match self.uses[variable] {
                Use::Only(child) => owned.push((child, (weight, self.model.graph.variable(variable)))),
                _ => entries.push((variable, weight)),
            }
        }
        for share in sorted(owned, |&(child, _)| child as f64).chunk_by(|a, b| a.0 == b.0) {
            entries.push(self.entry_for(share[0].0, share.iter().map(|&(_, term)| term).collect(), row.range));
        }
        entries.iter_mut().for_each(|(variable, weight)| *weight = *weight * self.model.variables[*variable].factor());
        self.rows.push(Form::new(entries, terms.constant).within(Ends::of(row.range)).into());
        true
    }

    /// One variable and weight that stand for a child's terms in a row with this range.
    fn entry_for(&mut self, child: usize, mut terms: Vec<(Number, Expr)>, range: Interval) -> (usize, Number) {
        if let [(weight, term)] = terms[..]
            && let Node::Variable(variable) = self.model.graph[term]
        {
            return (variable, weight);
        }
        let share = self.model.variables.len();
        self.model.variables.push(Variable::new(Kind::Continuous, Interval::ENTIRE));
        terms.push((-Number::ONE, self.model.graph.variable(share)));
        // Where the row has only an upper end, a share need only be at least its terms.
        let end = |end: f64| if end.is_finite() { 0.0 } else { end };
        let range = Interval::new(end(range.lo), end(range.hi));
        self.share_rows.push((child, Row { body: self.model.graph.sum(&terms), range }));
        (share, Number::ONE)
    }

    /// Gives each child the root's pieces that concern it alone, and groups the others.
    fn deal_out(&mut self, rest: &[usize]) -> Vec<Vec<usize>> {
        let mut left = Vec::new();
        for group in self.pieces.components(rest, |variable| self.uses[variable] != Use::Shared) {
            if let [child] = self.owners(&self.pieces.variables(&group))[..] {
                self.star.children[child].pieces.extend(group);
                self.star.children[child].mark_as_mixed();
                self.star.root.mark_as_mixed();
            } else {
                left.extend(group);
            }
        }
        self.pieces.components(&left, |_| true)
    }

    fn finish(mut self, root_groups: Vec<Vec<usize>>, costs: &Terms) -> Coupled {
        let root_groups = root_groups.into_iter().map(|pieces| Group { name: self.star.root.name.clone(), pieces });
        let groups = self.star.children.iter().cloned().chain(root_groups);
        let mut parts: Vec<Part> = groups.map(|group| self.pieces.part(group.name, &group.pieces)).collect();
        self.share_rows.iter().for_each(|&(child, row)| parts[child].rows.push(row));

        // A variable is a link unless exactly one block and no row has it. The root's discrete variables are links
        // too: no split of a capacity settles whether it is built, nor one of a position which rectangle is on the left.
        let count = self.model.variables.len();
        let (mut users, mut last_user, mut cost) = (vec![0; count], vec![0; count], vec![Number::ZERO; count]);
        for (index, part) in parts.iter().enumerate() {
            for variable in part.variables(&self.model) {
                (users[variable], last_user[variable]) = (users[variable] + 1, index);
            }
        }
        let mut is_link: Vec<bool> = users.iter().map(|&users| users > 1).collect();
        self.rows.iter().flat_map(|row| &row.entries).for_each(|&(variable, _)| is_link[variable] = true);
        for variables in parts[self.star.children.len()..].iter().map(|part| part.variables(&self.model)) {
            if variables.iter().any(|&variable| is_link[variable]) {
                variables.into_iter().for_each(|v| is_link[v] |= self.model.variables[v].kind.is_discrete());
            }
        }
        for &(variable, weight) in &costs.linear {
            if is_link[variable] || users[variable] == 0 {
                (is_link[variable], cost[variable]) = (true, weight * self.model.variables[variable].factor());
                continue;
            }
            let user = last_user[variable];
            let term = self.model.graph.variable(variable);
            parts[user].objective.push((1.0, self.model.graph.sum(&[(weight, term)])));
            if let Some(child) = self.star.children.get_mut(user) {
                child.mark_as_mixed();
                self.star.root.mark_as_mixed();
                parts[user].name.clone_from(&child.name);
            }
        }

        let Decomposition { blocks, linking } = Decomposition::with_links(&self.model, &parts, &is_link);
        let link_of = |variable: usize| linking.partition_point(|&other| other < variable);
        self.rows.iter_mut().flat_map(|row| &mut row.entries).for_each(|entry| entry.0 = link_of(entry.0));
        let link = |&variable: &usize| {
            let Variable { kind, range, .. } = &self.model.variables[variable];
            let (cost, true_cost, users) = (cost[variable].nearest(), cost[variable].enclosure(), users[variable]);
            Link { variable, kind: kind.clone(), range: kind.narrow(*range), cost, true_cost, users }
        };
        Coupled {
            port_links: blocks.iter().map(|block| block.links().map(link_of).collect()).collect(),
            links: linking.iter().map(link).collect(),
            blocks,
            children: self.star.children.len(),
            root_name: self.star.root.name,
            is_declared: false,
            rows: self.rows,
            constant: costs.constant.enclosure().lo,
            variables: self.model.variables,
        }
    }
}
