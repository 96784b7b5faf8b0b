//! Which of the plain parser's spanning edges are readings.

use super::Session;
use super::filling::{Filling, Passive, converted};
use crate::lab::method::{Handle, Task};
use crate::parse::{Class, ClassId, EdgeId, ParseError, Readings, Top, Way};
use crate::tfs::Tfs;

impl Filling<'_, '_> {
    /// A reading's structure is converted back, so that its semantics are the method's own.
    pub(super) fn find_readings(mut self, spanning: &[Passive]) -> Result<(), ParseError> {
        let (mut tops, mut bytes) = (Vec::new(), 0);
        for &Passive {
            edge, structure, ..
        } in spanning
        {
            self.check_limits(bytes)?;
            let root = self.first_root(structure)?;
            if root.is_none() && !self.core.names_no_roots() {
                continue;
            }
            let sign = self.session.engine.method.read(structure).to_tfs();
            if !self.is_idiomatic(structure, &sign)? {
                continue;
            }
            bytes += sign.bytes();
            self.parse.chart.edges[edge.index()].tfs = sign;
            self.parse.chart.whole.insert(edge);
            tops.push(Top {
                class: ClassId(edge.0),
                root,
                idiomatic: None,
            });
        }
        let classes = self
            .parse
            .chart
            .ids()
            .map(|edge| self.class(edge))
            .collect();
        self.parse.readings = Readings::of(classes, tops);
        Ok(())
    }

    /// With no packing, each edge is a class of one tree.
    fn class(&self, edge: EdgeId) -> Class {
        let own = self.parse.chart.edge(edge);
        let daughters = own.daughters().iter().filter(|_| !own.lexical);
        let daughters = daughters.map(|daughter| ClassId(daughter.0)).collect();
        Class {
            host: edge,
            ways: vec![Way { edge, daughters }],
            count: 1,
        }
    }

    fn first_root(&mut self, structure: Handle) -> Result<Option<Box<str>>, ParseError> {
        for (number, root) in self.core.roots().iter().enumerate() {
            if self.accepts(number, &root.tfs, structure)? {
                return Ok(Some(root.name.clone()));
            }
        }
        Ok(None)
    }

    fn accepts(&mut self, number: usize, root: &Tfs, inner: Handle) -> Result<bool, ParseError> {
        let Session { engine, roots, .. } = self.session;
        let task = Task {
            outer: converted(engine, &mut roots[number], root)?,
            path: &[],
            inner,
            deleted: &[],
        };
        Ok(engine.unify(&task).is_ok())
    }

    /// Whether a reading passes the idiom check, or needs none.
    fn is_idiomatic(&mut self, structure: Handle, sign: &Tfs) -> Result<bool, ParseError> {
        let (pipeline, types) = (self.grammar.pipeline(), self.grammar.types());
        let Some(plain) =
            (pipeline.non_idiom_root.as_ref()).filter(|_| !pipeline.idioms.is_empty())
        else {
            return Ok(true);
        };
        if self.accepts(self.core.roots().len(), &plain.tfs, structure)? {
            return Ok(true);
        }
        let strings = &self.parse.chart.strings;
        Ok((pipeline.idioms).accept_sign(sign, &pipeline.extractor, types, strings))
    }
}
