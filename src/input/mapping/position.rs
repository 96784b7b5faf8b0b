//! A rule's `+POSITION`, such as `"I1<I2, O1@I1, O1@I2"`.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// How many items of each kind a rule names. Its arguments are its inputs and then its context.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Arity {
    pub(super) inputs: usize,
    pub(super) context: usize,
    pub(super) outputs: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Operand {
    Argument(usize),
    Output(usize),
    /// `^`
    Beginning,
    /// `$`
    End,
}

impl Arity {
    pub(super) fn operand(self, name: &str) -> Result<Operand, String> {
        let number = |kind, count| {
            let number: usize = name.strip_prefix(kind)?.parse().ok()?;
            (1..=count).contains(&number).then(|| number - 1)
        };
        let argument = number(['I', 'i'], self.inputs)
            .or_else(|| Some(self.inputs + number(['C', 'c'], self.context)?));
        match (name, argument, number(['O', 'o'], self.outputs)) {
            ("^", ..) => Ok(Operand::Beginning),
            ("$", ..) => Ok(Operand::End),
            (_, Some(argument), _) => Ok(Operand::Argument(argument)),
            (.., Some(output)) => Ok(Operand::Output(output)),
            _ => Err(format!(
                "`{name}` is none of the rule's input, context and output items"
            )),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Relation {
    /// `<`
    Meets,
    /// `<<`
    Precedes,
    /// `@`
    Coincides,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Positions(Vec<(Operand, Relation, Operand)>);

/// The vertices of an item.
pub(super) type Cell = Range<usize>;

/// Where a rule's outputs go.
pub(super) struct Placement {
    pub(super) cells: SmallVec<[Cell; 4]>,
    /// The vertices to insert, in this order, before the cells hold.
    pub(super) new_vertices: SmallVec<[usize; 4]>,
}

impl Positions {
    pub(super) fn read(text: &str, arity: Arity) -> Result<Self, String> {
        let is_sign = |letter: char| "<>@".contains(letter);
        let mut positions = Self::default();
        for chain in text.split(',').filter(|chain| !chain.trim().is_empty()) {
            let names = chain.split(is_sign).filter(|name| !name.is_empty());
            let operands: Vec<_> = names
                .map(|name| arity.operand(name.trim()))
                .collect::<Result<_, _>>()?;
            let signs: Vec<_> = chain
                .split(|c| !is_sign(c))
                .filter(|sign| !sign.is_empty())
                .collect();
            if signs.is_empty() || signs.len() + 1 != operands.len() {
                return Err(format!(
                    "`{}` is not a position such as `I1<I2`",
                    chain.trim()
                ));
            }
            for (pair, sign) in operands.windows(2).zip(signs) {
                positions.0.push(match sign {
                    "<" => (pair[0], Relation::Meets, pair[1]),
                    ">" => (pair[1], Relation::Meets, pair[0]),
                    "<<" => (pair[0], Relation::Precedes, pair[1]),
                    ">>" => (pair[1], Relation::Precedes, pair[0]),
                    "@" => (pair[0], Relation::Coincides, pair[1]),
                    _ => return Err(format!("`{sign}` is none of `<`, `<<`, `>`, `>>` and `@`")),
                });
            }
        }
        Ok(positions)
    }

    /// Whether the arguments matched so far stand where they must, in a lattice over `whole`.
    pub(super) fn allow(&self, matched: &[Cell], whole: &Cell) -> bool {
        let cell = |operand| match operand {
            Operand::Argument(argument) => matched.get(argument).cloned(),
            Operand::Output(_) => None,
            Operand::Beginning => Some(whole.start..whole.start),
            Operand::End => Some(whole.end..whole.end),
        };
        self.0.iter().all(|&(left, relation, right)| {
            cell(left)
                .zip(cell(right))
                .is_none_or(|(left, right)| match relation {
                    Relation::Meets => left.end == right.start,
                    Relation::Precedes => left.end <= right.start,
                    Relation::Coincides => left == right,
                })
        })
    }

    /// An output covers the arguments that it is `@`, or else all inputs, or else the context.
    /// Outputs that overlap and must follow one another get a new vertex between them.
    pub(super) fn place(&self, matched: &[Cell], arity: Arity) -> Placement {
        let by_default = hull(matched[..arity.inputs].iter()).or_else(|| hull(matched.iter()));
        let cell = |output| hull(self.anchors(output).map(|argument| &matched[argument]));
        let cells = (0..arity.outputs).map(|output| cell(output).or(by_default.clone()));
        let mut placement = Placement {
            cells: cells.map(Option::unwrap_or_default).collect(),
            new_vertices: SmallVec::new(),
        };
        for &(left, relation, right) in &self.0 {
            match (left, relation, right) {
                (Operand::Output(a), Relation::Coincides, Operand::Output(b)) => {
                    let (from, to) = if cell(a).is_some() { (a, b) } else { (b, a) };
                    placement.cells[to] = placement.cells[from].clone();
                }
                (Operand::Output(a), _, Operand::Output(b)) if a != b => placement.separate(a, b),
                _ => {}
            }
        }
        placement
    }

    fn anchors(&self, output: usize) -> impl Iterator<Item = usize> {
        self.0.iter().filter_map(move |position| match *position {
            (Operand::Output(own), Relation::Coincides, Operand::Argument(argument))
            | (Operand::Argument(argument), Relation::Coincides, Operand::Output(own)) => {
                (own == output).then_some(argument)
            }
            _ => None,
        })
    }
}

impl Placement {
    fn separate(&mut self, left: usize, right: usize) {
        let vertex = self.cells[left].end.min(self.cells[right].end);
        if self.cells[left].start.max(self.cells[right].start) >= vertex {
            return;
        }
        self.new_vertices.push(vertex);
        for cell in &mut self.cells {
            cell.start += usize::from(cell.start >= vertex);
            cell.end += usize::from(cell.end >= vertex);
        }
        (self.cells[left].end, self.cells[right].start) = (vertex, vertex);
    }
}

fn hull<'a>(cells: impl Iterator<Item = &'a Cell>) -> Option<Cell> {
    cells
        .cloned()
        .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
}
