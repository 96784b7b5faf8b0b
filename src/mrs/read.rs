//! Reads SimpleMRS as ACE, the LKB, PET and PyDelphin write it.

use std::str::FromStr;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use unicode_normalization::UnicodeNormalization;

use super::{Constraint, Mrs, Predicate, Predication, Value, Variable, VariableId};
use crate::source::{Scanner, SyntaxError};

type Result<T> = std::result::Result<T, SyntaxError>;

impl FromStr for Mrs {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self> {
        let text: String = text.trim_start_matches('\u{feff}').nfc().collect();
        let mut reader = Reader {
            text: Scanner::new(&text),
            mrs: Mrs::default(),
            names: FxHashMap::default(),
        };
        reader.mrs()?;
        Ok(reader.mrs)
    }
}

/// Whether `letter` cannot be part of a name that has no quotes.
pub(super) fn ends_symbol(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '[' | ']' | '<' | '>' | ':' | '"')
}

struct Reader<'a> {
    text: Scanner<'a>,
    mrs: Mrs,
    names: FxHashMap<(String, u32), VariableId>,
}

impl<'a> Reader<'a> {
    fn mrs(&mut self) -> Result<()> {
        self.text.expect("[")?;
        self.surface_link()?;
        let mut seen = Vec::new();
        while !self.text.eat("]") {
            let start = self.text;
            let key = self.key("`RELS:` or another part of an MRS, or `]`")?;
            match key.as_str() {
                _ if seen.contains(&key) => return Err(start.error(format!("a second `{key}`"))),
                "TOP" | "LTOP" => self.mrs.top = Some(self.variable()?),
                "INDEX" => self.mrs.index = Some(self.variable()?),
                "XARG" => drop(self.variable()?),
                "RELS" => self.mrs.rels = self.list(Self::predication)?,
                "HCONS" => self.mrs.hcons = self.list(Self::constraint)?,
                "ICONS" => self.mrs.icons = Some(self.list(Self::constraint)?),
                _ => return Err(start.expected("`TOP`, `INDEX`, `RELS`, `HCONS` or `ICONS`")),
            }
            seen.push(key);
        }
        if !self.text.is_at_end() {
            return Err(self.text.expected("nothing after the MRS"));
        }
        Ok(())
    }

    fn list<T>(&mut self, member: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.text.expect("<")?;
        let mut members = Vec::new();
        while !self.text.eat(">") {
            members.push(member(self)?);
        }
        Ok(members)
    }

    fn predication(&mut self) -> Result<Predication> {
        let start = self.text;
        if !self.text.eat("[") {
            return Err(start.expected("`[` or `>`"));
        }
        let predicate = self.predicate()?;
        let span = self.surface_link()?;
        let mut label = None;
        let mut arguments: Vec<(SmolStr, Value)> = Vec::new();
        while !self.text.eat("]") {
            let at_role = self.text;
            let role = self.key("a role such as `ARG0:`, or `]`")?;
            let is_label = role == "LBL";
            if (is_label && label.is_some()) || arguments.iter().any(|(seen, _)| *seen == role) {
                return Err(at_role.error(format!("a second `{role}`")));
            } else if is_label {
                label = Some(self.variable()?);
            } else if role == "CARG" || self.text.is_at("\"") {
                arguments.push((role, Value::Constant(self.name("a constant")?)));
            } else {
                arguments.push((role, Value::Variable(self.variable()?)));
            }
        }
        let unlabelled = || start.error(format!("`{}` has no `LBL`", predicate.name));
        Ok(Predication {
            label: label.ok_or_else(unlabelled)?,
            predicate,
            span,
            arguments,
        })
    }

    /// A bare predicate made from an unknown word may hold any punctuation.
    fn predicate(&mut self) -> Result<Predicate> {
        if let Some(name) = self.text.string()? {
            return Ok(Predicate {
                name: name.into(),
                quoted: true,
            });
        }
        let quoted = self.text.eat("'");
        let word = { self.text }.word(char::is_whitespace);
        let name = match word.rsplit_once('<') {
            Some((name, link)) if link.starts_with(|c| "-@0123456789>".contains(c)) => name,
            _ => word,
        };
        if name.is_empty() || name.starts_with(ends_symbol) || name.ends_with(':') {
            return Err(self.text.expected("a predicate"));
        }
        self.text.expect(name)?;
        let name = name.into();
        Ok(Predicate { name, quoted })
    }

    /// Passes over a link and a surface string, and keeps the link if it counts characters.
    fn surface_link(&mut self) -> Result<Option<(u32, u32)>> {
        let mut span = None;
        if self.text.eat("<") {
            let link = self.text.word(|c| !"-:#@ 0123456789".contains(c));
            self.text.expect(">")?;
            let number = |digits: &str| digits.trim().parse().ok();
            let ends = link.split_once(':');
            span = ends.and_then(|(from, to)| number(from).zip(number(to)));
        }
        self.text.string()?;
        Ok(span)
    }

    fn constraint(&mut self) -> Result<Constraint> {
        Ok(Constraint {
            left: self.variable()?,
            relation: self.name("a relation such as `qeq`")?.to_lowercase().into(),
            right: self.variable()?,
        })
    }

    fn variable(&mut self) -> Result<VariableId> {
        let start = self.text;
        let name = self.text.word(ends_symbol);
        let sort = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let number = name[sort.len()..].parse().ok().filter(|_| !sort.is_empty());
        let number = number.ok_or_else(|| start.expected("a variable such as `x3`"))?;
        let known = self.names.entry((sort.to_lowercase(), number));
        let id = *known.or_insert_with_key(|(sort, _)| {
            self.mrs.add_variable(Variable {
                sort: sort.into(),
                number,
                properties: Vec::new(),
            })
        });
        if self.text.eat("[") {
            self.properties(id)?;
        }
        Ok(id)
    }

    fn properties(&mut self, id: VariableId) -> Result<()> {
        // The sort comes first, if at all, and only repeats what the name says.
        let mut after_sort = self.text;
        after_sort.word(ends_symbol);
        if !after_sort.is_at(":") {
            self.text = after_sort;
        }
        while !self.text.eat("]") {
            let start = self.text;
            let name = self.key("a property such as `NUM:`, or `]`")?;
            let value = self.name("the property's value")?;
            let properties = &mut self.mrs[id].properties;
            match properties.iter().find(|(known, _)| *known == name) {
                None => properties.push((name, value)),
                Some((_, old)) if *old == value => {}
                Some((_, old)) => return Err(start.error(format!("`{name}` is already `{old}`"))),
            }
        }
        Ok(())
    }

    fn key(&mut self, wanted: &str) -> Result<SmolStr> {
        let start = self.text;
        let key = self.text.word(ends_symbol);
        if key.is_empty() || !self.text.eat(":") {
            return Err(start.expected(wanted));
        }
        Ok(key.to_uppercase().into())
    }

    /// A symbol or a string.
    fn name(&mut self, wanted: &str) -> Result<SmolStr> {
        if let Some(text) = self.text.string()? {
            return Ok(text.into());
        }
        match self.text.word(ends_symbol) {
            "" => Err(self.text.expected(wanted)),
            symbol => Ok(symbol.into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn rewritten(text: &str) -> String {
        match text.parse::<Mrs>() {
            Ok(mrs) => mrs.to_string(),
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn what_is_written_reads_back_the_same() {
        let text = r#"[ LTOP: h0 INDEX: e2 [ e TENSE: past ] RELS: < [ named<0:3> LBL: h4 CARG: "A \"<b>\" \\" ARG0: x3 [ x NUM: sg ] ]  [ "_hoot up_v_rel"<-1:-1> LBL: h1 ARG0: e2 ARG1: x3 ] > HCONS: < h0 qeq h1 > ICONS: < e2 topic x3 > ]"#;
        assert_eq!(rewritten(text), text);
    }

    #[test]
    fn other_tools_layouts_are_read() {
        let text = "[ <0:9> \"it hoots\" top: h0\n  RELS: <\n [ '_hoot_v_rel<@4> \"hoots\" lbl: h1 \
                    ARG0: e2 [ SF: prop ] CARG: 7 ] [ _a:b<c/nn_u<3:8> LBL: h1 ] >\n\
                    HCONS: <h0 QEQ h1> ]";
        assert_eq!(
            rewritten(text),
            r#"[ LTOP: h0 RELS: < [ "_hoot_v_rel"<-1:-1> LBL: h1 ARG0: e2 [ e SF: prop ] CARG: "7" ]  [ "_a:b<c/nn_u"<3:8> LBL: h1 ] > HCONS: < h0 qeq h1 > ]"#
        );
    }

    #[test]
    fn the_long_layout_has_a_line_for_each_predication() {
        let mrs: Mrs = "[ TOP: h0 RELS: < [ a LBL: h0 ] [ b LBL: h0 ] > ]"
            .parse()
            .unwrap();
        assert_eq!(
            format!("{mrs:#}"),
            "[ LTOP: h0\nRELS: < [ a<-1:-1> LBL: h0 ]\n [ b<-1:-1> LBL: h0 ] >\nHCONS: < > ]"
        );
    }

    #[test]
    fn a_mistake_is_named_with_its_place() {
        assert_eq!(
            rewritten("[ TOP: h0\n  INDEX: owl ]"),
            "line 2, column 10: expected a variable such as `x3`, found `owl`"
        );
        assert_eq!(
            rewritten("[ RELS: < [ rain ARG0: e2 ] > ]"),
            "line 1, column 11: `rain` has no `LBL`"
        );
        assert_eq!(
            rewritten("[ RELS: < [ rain LBL: h1 ]"),
            "line 1, column 27: expected `[` or `>`, found the end"
        );
    }

    proptest! {
        #![proptest_config(crate::hierarchy::tests::seeded(2000))]

        #[test]
        fn any_text_is_refused_or_can_be_written_and_read_again(
            text in r#"(\[ (TOP: h0 )?RELS: < \[ )?(\[ |\] |<|> |"|\\|:|'|é|p |x1 |h2 |LBL: h1 |ARG0: |CARG: |<1:2>|\] > \]){0,8}( LBL: h1 \] > \])?"#
        ) {
            match text.parse::<Mrs>() {
                Ok(mrs) => prop_assert!(mrs.is_isomorphic(&mrs.to_string().parse().unwrap())),
                Err(error) => prop_assert!(error.column <= text.chars().count() + 1),
            }
        }
    }
}
