//! AMPL's declarations, with their attributes.

use super::expression::relation;
use super::parser::Parser;
use super::token::Class;
use crate::read::fault::{Fault, Read};
use crate::read::logic::Comparison;
use crate::read::text::quoted;
use crate::read::tree::{Attribute, Declaration, Formula, Integrality, Kind, Node, Role};

/// More than AMPL allows.
const MOST_COMPONENTS: usize = 20;

impl<'a> Parser<'a> {
    pub fn is_declaration(&self) -> bool {
        match self.token.text {
            "set" | "param" | "var" | "arc" | "node" | "minimize" | "maximize" | "s.t." | "check" => true,
            "subject" | "subj" => self.following() == "to",
            // A constraint needs no keyword.
            _ => {
                let next = self.following();
                let starts_constraint = matches!(next, ":" | "{") || next.starts_with(['\'', '"']);
                self.token.class == Class::Word && starts_constraint && !self.is_command()
            }
        }
    }

    pub fn declaration(&mut self) -> Read<()> {
        let (keyword, at) = (self.token.text, self.token.at);
        let role = match keyword {
            "set" => Role::Set,
            "param" => Role::Parameter,
            "var" | "arc" => Role::Variable,
            "minimize" | "maximize" => Role::Objective,
            "check" => Role::Check,
            _ => Role::Constraint,
        };
        if role != Role::Constraint || matches!(keyword, "s.t." | "node") {
            self.advance()?;
        } else if self.following() == "to" {
            self.advance()?;
            self.advance()?;
        }
        if keyword == "check" && self.take(";")? {
            return Ok(());
        }
        let at = if role == Role::Check { at } else { self.token.at };
        let name = if role == Role::Check { "" } else { self.word("a name")? };
        // An alias only describes.
        if self.token.class == Class::Text && role != Role::Check {
            self.advance()?;
        }
        let mut declaration = Declaration::new(role, name, at, 0);
        declaration.is_maximized = keyword == "maximize";
        if self.is("{") {
            let indexing = self.indexing()?;
            self.dummies = indexing.dummies();
            declaration.index_by(Some(indexing));
        }
        // A set or a parameter may be defined by its own earlier members.
        let index = self.declare(name, declaration)?;
        match role {
            Role::Set | Role::Parameter | Role::Variable => self.attributes(index)?,
            _ => self.body(index, keyword)?,
        }
        let Declaration { role, integrality, attributes, .. } = &self.tree.declarations[index];
        let is_restricted = *integrality != Integrality::Continuous
            || attributes.iter().any(|each| matches!(each.0, Attribute::Bound(_) | Attribute::In));
        if *role == Role::Definition && is_restricted {
            let cause = "a variable that \"=\" defines cannot be restricted here; write its definition as a constraint";
            return Err(Fault::new(at, cause));
        }
        self.dummies.clear();
        self.tree.declarations[index].end = self.previous_end;
        if self.is("complements") {
            return Err(Fault::new(self.token.at, "\"complements\" is not read; write the two cases with \"or\""));
        }
        if self.take(";")? { Ok(()) } else { Err(self.expected("an operator or \";\"")) }
    }

    fn add(&mut self, index: usize, attribute: Attribute, node: Node<'a>) {
        self.tree.declarations[index].attributes.push((attribute, Formula::Parsed(node)));
    }

    fn body(&mut self, index: usize, keyword: &str) -> Read<()> {
        let at = self.token.at;
        let mut body = match keyword {
            "minimize" | "maximize" if self.is(";") => Node::leaf(Kind::Columns, at),
            "node" if self.is(";") => {
                let zero = Node::number(0, at).under(Kind::Side(Comparison::Equal), at);
                Node::new(Kind::Chain, at, vec![Node::leaf(Kind::Columns, at), zero])
            }
            _ => {
                if !self.take(":")? && keyword != "check" {
                    return Err(self.expected("\":\""));
                }
                self.condition()?
            }
        };
        // MathProg allows a comma before each comparison.
        while self.is(",") && relation(self.following()).is_some() {
            self.advance()?;
            let sign = self.advance()?;
            let side = Kind::Side(relation(sign.text).unwrap_or(Comparison::Equal));
            body = body.joined(Kind::Chain, sign.at, self.value()?.under(side, sign.at));
        }
        self.add(index, Attribute::Value, body);
        Ok(())
    }

    fn attributes(&mut self, index: usize) -> Read<()> {
        let role = self.tree.declarations[index].role;
        let (is_set, is_variable) = (role == Role::Set, role == Role::Variable);
        loop {
            self.take(",")?;
            let (word, at) = (self.token.text, self.token.at);
            let declaration = &mut self.tree.declarations[index];
            let attribute = match word {
                ";" => return Ok(()),
                "integer" if !is_set => {
                    declaration.integrality = declaration.integrality.max(Integrality::Integer);
                    None
                }
                "binary" | "logical" if !is_set => {
                    declaration.integrality = Integrality::Binary;
                    None
                }
                "symbolic" if !is_set => None,
                "ordered" | "circular" if is_set => {
                    declaration.is_circular = word == "circular";
                    if self.following() == "by" {
                        return Err(Fault::new(at, format!("\"{word} by\" is not read; list the members in order")));
                    }
                    None
                }
                "dimen" if is_set => {
                    self.advance()?;
                    let dimension = self.token.text.parse().ok().filter(|count| (1..=MOST_COMPONENTS).contains(count));
                    self.tree.declarations[index].dimension =
                        dimension.ok_or_else(|| self.expected("a dimension from 1 to 20"))?;
                    None
                }
                "from" | "to" | "obj" | "coeff" if is_variable => {
                    self.column(index)?;
                    continue;
                }
                "default" => Some(Attribute::Default),
                ":=" if is_variable => Some(Attribute::Default),
                ":=" | "=" => Some(Attribute::Value),
                "in" | "within" => Some(Attribute::In),
                "suffix" => return Err(Fault::new(at, "\"suffix\" is not read")),
                _ => match relation(word).filter(|_| !is_set) {
                    Some(Comparison::Below | Comparison::Above | Comparison::Unequal) if is_variable => {
                        return Err(Fault::new(at, "a variable's bound is written with <= or >="));
                    }
                    Some(relation) => Some(Attribute::Bound(relation)),
                    None => return Err(self.expected("an attribute or \";\"")),
                },
            };
            self.advance()?;
            let Some(attribute) = attribute else { continue };
            let node = self.value()?;
            if is_set && let Some(dimension) = self.dimension(&node).filter(|&dimension| dimension > 0) {
                self.tree.declarations[index].dimension = dimension;
            }
            if is_variable && attribute == Attribute::Value {
                self.tree.declarations[index].role = Role::Definition;
            }
            self.add(index, attribute, node);
        }
    }

    /// `from`, `to`, `obj` or `coeff`: a variable's place in a statement that was declared before it.
    fn column(&mut self, index: usize) -> Read<()> {
        let word = self.advance()?;
        let (at, outer) = (word.at, self.dummies.len());
        let indexing = if self.is("{") { Some(self.indexing()?) } else { None };
        self.dummies.extend(indexing.iter().flat_map(Node::dummies));
        let statement = self.declared_name()?;
        let mut operands = self.subscripts()?;
        let is_unit = matches!(self.token.text, "," | ";" | "from" | "to" | "obj" | "coeff" | ">=" | "<=" | ":=");
        let coefficient = if is_unit { Node::number(1, at) } else { self.value()? };
        operands.push(if word.text == "from" { coefficient.under(Kind::Negate, at) } else { coefficient });
        self.dummies.truncate(outer);
        let entry = Node::new(Kind::List, at, operands);
        let node = match indexing {
            Some(indexing) => Node::new(Kind::Each, at, vec![indexing, entry]),
            None => entry,
        };
        self.add(index, Attribute::Column(statement), node.under(Kind::List, at));
        Ok(())
    }

    /// Sees that each statement which variables add terms to has a place for them.
    pub fn connect_columns(&mut self) -> Read<()> {
        let attributes = self.tree.declarations.iter().flat_map(|declaration| &declaration.attributes);
        let column = |(attribute, formula): &(Attribute, Formula)| match attribute {
            Attribute::Column(statement) => Some((*statement, formula.at())),
            _ => None,
        };
        for (statement, at) in attributes.filter_map(column).collect::<Vec<_>>() {
            let declaration = &mut self.tree.declarations[statement];
            match (declaration.role, declaration.attributes.first_mut()) {
                (_, Some((_, Formula::Parsed(body)))) if body.any(&|node| node.kind == Kind::Columns) => {}
                (Role::Objective, Some((_, Formula::Parsed(body)))) => {
                    let written = std::mem::replace(body, Node::leaf(Kind::Columns, at));
                    *body = written.joined(Kind::Sum, at, Node::leaf(Kind::Columns, at));
                }
                _ => {
                    let name = quoted(&declaration.name);
                    return Err(Fault::new(at, format!("{name} needs to_come or net_in where this term is to go")));
                }
            }
        }
        Ok(())
    }
}
