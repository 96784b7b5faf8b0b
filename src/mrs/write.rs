//! Writes SimpleMRS, laid out as ACE does.

use std::fmt::{self, Display, Formatter, Write};

use super::read::ends_symbol;
use super::{Constraint, Mrs, Predication, Value, VariableId};

impl Display for Mrs {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let described = vec![false; self.variables.len()];
        let mut writer = Writer {
            mrs: self,
            described,
            out,
        };
        writer.mrs()
    }
}

struct Writer<'a, 'f> {
    mrs: &'a Mrs,
    /// A variable's properties are given at its first mention only.
    described: Vec<bool>,
    out: &'a mut Formatter<'f>,
}

impl Writer<'_, '_> {
    fn mrs(&mut self) -> fmt::Result {
        let gap = if self.out.alternate() { "\n" } else { " " };
        self.out.write_str("[ ")?;
        for (name, variable) in [("LTOP: ", self.mrs.top), ("INDEX: ", self.mrs.index)] {
            if let Some(variable) = variable {
                self.out.write_str(name)?;
                self.variable(variable)?;
                self.out.write_str(gap)?;
            }
        }
        self.out.write_str("RELS: <")?;
        for (index, predication) in self.mrs.rels.iter().enumerate() {
            self.out.write_str(if index > 0 { gap } else { "" })?;
            self.predication(predication)?;
        }
        write!(self.out, " >{gap}HCONS: <")?;
        self.constraints(&self.mrs.hcons)?;
        if let Some(icons) = &self.mrs.icons {
            write!(self.out, " >{gap}ICONS: <")?;
            self.constraints(icons)?;
        }
        self.out.write_str(" > ]")
    }

    fn predication(&mut self, predication: &Predication) -> fmt::Result {
        self.out.write_str(" [ ")?;
        if predication.predicate.quoted {
            self.string(&predication.predicate.name)?;
        } else {
            self.symbol(&predication.predicate.name)?;
        }
        match predication.span {
            Some((from, to)) => write!(self.out, "<{from}:{to}> LBL: ")?,
            None => self.out.write_str("<-1:-1> LBL: ")?,
        }
        self.variable(predication.label)?;
        for (role, value) in &predication.arguments {
            self.key(role)?;
            match value {
                Value::Variable(variable) => self.variable(*variable)?,
                Value::Constant(text) => self.string(text)?,
            }
        }
        self.out.write_str(" ]")
    }

    fn constraints(&mut self, constraints: &[Constraint]) -> fmt::Result {
        for constraint in constraints {
            self.out.write_char(' ')?;
            self.variable(constraint.left)?;
            self.out.write_char(' ')?;
            self.symbol(&constraint.relation)?;
            self.out.write_char(' ')?;
            self.variable(constraint.right)?;
        }
        Ok(())
    }

    fn variable(&mut self, id: VariableId) -> fmt::Result {
        let variable = &self.mrs[id];
        write!(self.out, "{}{}", variable.sort, variable.number)?;
        let described = std::mem::replace(&mut self.described[id.index()], true);
        if described || variable.properties.is_empty() {
            return Ok(());
        }
        self.out.write_str(" [ ")?;
        self.out.write_str(&variable.sort)?;
        for (name, value) in &variable.properties {
            self.key(name)?;
            self.symbol(value)?;
        }
        self.out.write_str(" ]")
    }

    fn key(&mut self, name: &str) -> fmt::Result {
        self.out.write_char(' ')?;
        self.out.write_str(name)?;
        self.out.write_str(": ")
    }

    /// Writes `text` bare, unless a reader would then take it apart.
    fn symbol(&mut self, text: &str) -> fmt::Result {
        if text.is_empty() || text.starts_with('\'') || text.contains(ends_symbol) {
            return self.string(text);
        }
        self.out.write_str(text)
    }

    fn string(&mut self, text: &str) -> fmt::Result {
        self.out.write_char('"')?;
        let mut done = 0;
        for (at, _) in text.match_indices(['"', '\\']) {
            self.out.write_str(&text[done..at])?;
            self.out.write_char('\\')?;
            done = at;
        }
        self.out.write_str(&text[done..])?;
        self.out.write_char('"')
    }
}
