//! Slayden's array storage as agree has it (2012, §3.2): a relation of 4-tuples, hashed
//! by feature and in-mark. Two unifiers work on it.

mod chains;
mod hashed;
mod n_way;

pub(super) use hashed::Hashed;
pub(super) use n_way::NWay;

use rustc_hash::FxHashMap;

use super::method::{Handle, Stop};
use super::plain::Plain;
use super::sheet::{Sheet, Token};
use crate::hierarchy::TypeId;
use crate::tfs::{FeatureId, Tfs, TypeSystem};

/// The best of the index sizes that Slayden tried (Table 2).
const BUCKETS: usize = 256;
const END: u32 = u32::MAX;

/// A node. Its mark is negative if it is coreferenced, else 0 if it has no features.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct OutTuple {
    ty: TypeId,
    mark: i32,
}

impl OutTuple {
    const TOP: Self = Self {
        ty: TypeId::TOP,
        mark: 0,
    };

    /// Which of its structure's coreferences the node is, from 0.
    fn coreference(self) -> Option<usize> {
        (self.mark < 0).then_some(!self.mark as usize)
    }
}

/// An arc. Every appropriate feature has one, as in the later agree (footnote 37).
#[derive(Clone, Copy, Debug)]
struct Tuple {
    in_mark: i32,
    feature: FeatureId,
    out: OutTuple,
}

/// A relation that is being written.
#[derive(Default)]
struct Draft {
    rows: Vec<Tuple>,
    /// For each coreference, the number of arcs that lead to it.
    tallies: Vec<u32>,
    last_mark: i32,
}

impl Draft {
    fn clear(&mut self) {
        self.rows.clear();
        self.tallies.clear();
        self.last_mark = 0;
    }

    /// Issues the mark for a node that so many arcs lead to.
    fn node(&mut self, ty: TypeId, arcs_in: u32, types: &TypeSystem) -> OutTuple {
        let mark = if arcs_in > 1 {
            self.tallies.push(arcs_in);
            -(self.tallies.len() as i32)
        } else if types.appropriate(ty).is_empty() {
            0
        } else {
            self.last_mark += 1;
            self.last_mark
        };
        OutTuple { ty, mark }
    }

    /// Adds a row, and returns its index.
    fn arc(&mut self, from: OutTuple, feature: FeatureId, out: OutTuple) -> u32 {
        let in_mark = from.mark;
        self.rows.push(Tuple {
            in_mark,
            feature,
            out,
        });
        self.rows.len() as u32 - 1
    }
}

struct Relation {
    root: OutTuple,
    rows: Box<[Tuple]>,
    tallies: Box<[u32]>,
    /// The first row of each bucket, and then the next row after each row.
    index: Box<[u32]>,
}

impl Relation {
    fn bucket(in_mark: i32, feature: FeatureId) -> usize {
        feature.0.wrapping_add_signed(in_mark) as usize % BUCKETS
    }

    /// The row for an in-tuple, and its node.
    #[inline]
    fn fetch(&self, in_mark: i32, feature: FeatureId) -> Option<(u32, OutTuple)> {
        let mut at = self.index[Self::bucket(in_mark, feature)];
        loop {
            let row = self.rows.get(at as usize)?;
            if row.in_mark == in_mark && row.feature == feature {
                return Some((at, row.out));
            }
            at = self.index[BUCKETS + at as usize];
        }
    }

    /// The node at `path`, and the row that leads there unless it is the root.
    fn follow(&self, path: &[FeatureId]) -> Result<(Option<u32>, OutTuple), Stop> {
        path.iter()
            .try_fold((None, self.root), |(_, node), &feature| {
                let (row, value) = self.fetch(node.mark, feature).ok_or(Stop::Clash)?;
                Ok((Some(row), value))
            })
    }
}

/// All the relations of one method.
#[derive(Default)]
struct Storage {
    relations: Vec<Relation>,
    bytes: usize,
}

impl Storage {
    fn get(&self, structure: Handle) -> &Relation {
        &self.relations[structure.index()]
    }

    /// Moves a draft into an array of its own, and builds its index.
    fn keep(&mut self, root: OutTuple, draft: &Draft) -> Handle {
        let mut index = vec![END; BUCKETS + draft.rows.len()];
        for (at, row) in draft.rows.iter().enumerate() {
            let bucket = Relation::bucket(row.in_mark, row.feature);
            index[BUCKETS + at] = std::mem::replace(&mut index[bucket], at as u32);
        }
        self.bytes += size_of_val(&draft.rows[..])
            + size_of_val(&draft.tallies[..])
            + size_of_val(&index[..]);
        self.relations.push(Relation {
            root,
            rows: draft.rows[..].into(),
            tallies: draft.tallies[..].into(),
            index: index.into(),
        });
        Handle(self.relations.len() as u32 - 1)
    }

    fn load(&mut self, tfs: &Tfs, types: &TypeSystem) -> Result<Handle, Stop> {
        let plain = Plain::spelt_out(tfs, types)?;
        let mut draft = Draft::default();
        let nodes: Vec<_> = (plain.nodes().zip(plain.arcs_in()))
            .map(|(node, arcs_in)| draft.node(plain.ty(node), arcs_in, types))
            .collect();
        for (node, &from) in plain.nodes().zip(&nodes) {
            for (&feature, &value) in types.appropriate(from.ty).iter().zip(plain.values(node)) {
                draft.arc(from, feature, nodes[value as usize]);
            }
        }
        Ok(self.keep(nodes[0], &draft))
    }

    fn read(&self, structure: Handle, types: &TypeSystem) -> Plain {
        let relation = self.get(structure);
        // A node goes by the first row that is found to lead to it.
        let mut first_rows = FxHashMap::default();
        Plain::gather(END, |row, values| {
            let node = (relation.rows.get(row as usize)).map_or(relation.root, |row| row.out);
            let features = types.appropriate(node.ty).iter();
            for (row, value) in features.filter_map(|&feature| relation.fetch(node.mark, feature)) {
                values.push(match value.coreference() {
                    Some(coreference) => *first_rows.entry(coreference).or_insert(row),
                    None => row,
                });
            }
            node.ty
        })
    }

    fn draw(&self, sheet: &mut Sheet) {
        let columns = &[
            "structure",
            "in-mark",
            "feature",
            "type",
            "out-mark",
            "bucket",
        ];
        sheet.table("4-tuples", columns);
        for (number, relation) in (0u32..).zip(&self.relations) {
            sheet.cell(number).list([]).cell("ROOT");
            sheet.cell(relation.root.ty).cell(relation.root.mark);
            sheet.list([]).end_row();
            for row in &relation.rows {
                sheet
                    .cell(number)
                    .cell(row.in_mark)
                    .cell(Token::Feature(row.feature));
                sheet.cell(row.out.ty).cell(row.out.mark);
                sheet
                    .cell(Relation::bucket(row.in_mark, row.feature) as u32)
                    .end_row();
            }
        }
    }
}
