//! Reading Lisp as data.

use std::path::PathBuf;

use crate::source::{Code, Diagnostic, FileId, LoadLimits, Span, fold, unescape};

/// What `#+` finds: an ordinary LKB with its MRS, transfer and profiling parts.
const FEATURES: [&str; 9] = [
    "lkb",
    "mrs",
    "mt",
    "tsdb",
    "ics",
    "unix",
    "linux",
    "common-lisp",
    "ansi-cl",
];

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Form {
    pub(super) datum: Datum,
    pub(super) span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Datum {
    /// Folded, and without its package or a keyword's colon. Numbers and characters are symbols too.
    Symbol(String),
    String(String),
    /// A list, which is empty for `nil`. A dotted pair is a list of two.
    List(Vec<Form>),
    /// Never read: it is what `lkb-pathname` and its like stand for.
    Path(PathBuf),
}

impl Form {
    pub(super) fn symbol(&self) -> Option<&str> {
        match &self.datum {
            Datum::Symbol(name) => Some(name),
            _ => None,
        }
    }

    /// The text of a symbol or a string.
    pub(super) fn text(&self) -> Option<&str> {
        match &self.datum {
            Datum::Symbol(text) | Datum::String(text) => Some(text),
            _ => None,
        }
    }

    /// The elements of a list, or else the form alone.
    pub(super) fn elements(&self) -> &[Form] {
        match &self.datum {
            Datum::List(elements) => elements,
            _ => std::slice::from_ref(self),
        }
    }

    pub(super) fn is_nil(&self) -> bool {
        self.elements().is_empty()
    }

    /// The operator and the arguments of `(operator argument…)`.
    pub(super) fn call(&self) -> Option<(&str, &[Form])> {
        let Datum::List(elements) = &self.datum else {
            return None;
        };
        let (operator, arguments) = elements.split_first()?;
        Some((operator.symbol()?, arguments))
    }

    /// The form and all those inside it, in the order in which they are written.
    pub(super) fn descendants(&self) -> impl Iterator<Item = &Form> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let form = pending.pop()?;
            if let Datum::List(elements) = &form.datum {
                pending.extend(elements.iter().rev());
            }
            Some(form)
        })
    }

    /// Whether the expression after a `#+` is true.
    fn holds(&self) -> bool {
        match self.call() {
            Some(("and", parts)) => parts.iter().all(Form::holds),
            Some(("or", parts)) => parts.iter().any(Form::holds),
            Some(("not", parts)) => !parts.iter().any(Form::holds),
            _ => self.symbol().is_some_and(|name| FEATURES.contains(&name)),
        }
    }
}

/// The top-level forms of a file, and its syntax errors.
pub(super) fn read_forms(
    text: &str,
    file: FileId,
    max_nesting: usize,
) -> (Vec<Form>, Vec<Diagnostic>) {
    let mut reader = Reader {
        text,
        file,
        position: 0,
        max_nesting,
    };
    let (mut forms, mut errors) = (Vec::new(), Vec::new());
    loop {
        let start = reader.position;
        match reader.item(0) {
            Ok(Item::Form(form)) => forms.push(form),
            Ok(Item::Skipped) => {}
            Ok(Item::End) => return (forms, errors),
            Ok(Item::Close) => {
                let warning = Diagnostic::warning(Code::LooseSyntax, "this `)` closes nothing");
                errors.push(warning.at(reader.span_from(reader.position - 1)));
            }
            Err(error) => {
                // A `(` in the first column starts a top-level form, by a custom that editors rely on.
                let failed = error.span.map_or(start, |span| span.start as usize);
                errors.push(*error);
                match text[failed..].find("\n(") {
                    Some(length) if errors.len() < MAX_ERRORS => {
                        reader.position = failed + length + 1
                    }
                    _ => return (forms, errors),
                }
            }
        }
    }
}

/// Each error may cost a scan to the end of the file.
const MAX_ERRORS: usize = 20;

enum Item {
    Form(Form),
    /// A form that a `#+` or `#-` has switched off.
    Skipped,
    Close,
    End,
}

type Fallible<T> = Result<T, Box<Diagnostic>>;

struct Reader<'a> {
    text: &'a str,
    file: FileId,
    position: usize,
    max_nesting: usize,
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.position += if found { prefix.len() } else { 0 };
        found
    }

    fn span_from(&self, start: usize) -> Span {
        Span::new(self.file, start, self.position)
    }

    fn error<T>(&self, message: &str, at: usize) -> Fallible<T> {
        let span = Span::new(self.file, at, self.text.ceil_char_boundary(at + 1));
        Err(Diagnostic::error(Code::Syntax, message).at(span).into())
    }

    fn skip_spacing(&mut self) -> Fallible<()> {
        loop {
            self.position = self.text.len() - self.rest().trim_start().len();
            if self.eat(";") {
                self.position += self.rest().find('\n').unwrap_or(self.rest().len());
            } else if self.rest().starts_with("#|") {
                self.skip_block_comment()?;
            } else {
                return Ok(());
            }
        }
    }

    fn skip_block_comment(&mut self) -> Fallible<()> {
        let (start, mut depth) = (self.position, 0);
        while let Some(letter) = self.rest().chars().next() {
            if self.eat("#|") {
                depth += 1;
            } else if !self.eat("|#") {
                self.position += letter.len_utf8();
            } else if depth == 1 {
                return Ok(());
            } else {
                depth -= 1;
            }
        }
        self.error("this block comment is not closed with `|#`", start)
    }

    fn item(&mut self, depth: usize) -> Fallible<Item> {
        const PREFIXES: [(&str, &str); 6] = [
            ("'", "quote"),
            ("`", "backquote"),
            (",@", "splice"),
            (",", "unquote"),
            ("#'", "function"),
            ("#.", "progn"),
        ];
        self.skip_spacing()?;
        let start = self.position;
        if depth > self.max_nesting {
            return Err(LoadLimits::too_deep(self.max_nesting)
                .at(self.span_from(start))
                .into());
        }
        let datum = if self.rest().is_empty() {
            return Ok(Item::End);
        } else if self.eat(")") {
            return Ok(Item::Close);
        } else if self.eat("#+") || self.eat("#-") {
            let wanted =
                self.text[start..].starts_with("#+") == self.operand(start, depth)?.holds();
            let form = self.operand(start, depth)?;
            return Ok(if wanted {
                Item::Form(form)
            } else {
                Item::Skipped
            });
        } else if self.eat("(") || self.eat("#(") {
            Datum::List(self.list(start, depth)?)
        } else if let Some((_, name)) = PREFIXES.iter().find(|(prefix, _)| self.eat(prefix)) {
            let operator = Form {
                datum: Datum::Symbol((*name).into()),
                span: self.span_from(start),
            };
            Datum::List(vec![operator, self.operand(start, depth)?])
        } else if self.eat("\"") || self.eat("#p\"") || self.eat("#P\"") {
            Datum::String(self.string(start)?)
        } else {
            self.atom()?
        };
        Ok(Item::Form(Form {
            datum,
            span: self.span_from(start),
        }))
    }

    /// The form that the prefix at `start` applies to.
    fn operand(&mut self, start: usize, depth: usize) -> Fallible<Form> {
        loop {
            match self.item(depth + 1)? {
                Item::Form(form) => return Ok(form),
                Item::Skipped => {}
                Item::Close | Item::End => {
                    return self.error("a form must follow this", start);
                }
            }
        }
    }

    fn list(&mut self, start: usize, depth: usize) -> Fallible<Vec<Form>> {
        let mut elements = Vec::new();
        loop {
            match self.item(depth + 1)? {
                Item::Form(form) if form.symbol() != Some(".") => elements.push(form),
                Item::Form(_) | Item::Skipped => {}
                Item::Close => return Ok(elements),
                Item::End => return self.error("this `(` is not closed", start),
            }
        }
    }

    /// The text before the first unescaped character that `ends` holds of, if there is one.
    fn until(&mut self, mut ends: impl FnMut(char) -> bool) -> Option<&'a str> {
        let (rest, mut escaped) = (self.rest(), false);
        let length = rest.find(|letter| {
            let found = !escaped && letter != '\\' && ends(letter);
            escaped = !escaped && letter == '\\';
            found
        });
        self.position += length.unwrap_or(rest.len());
        length.map(|length| &rest[..length])
    }

    fn string(&mut self, start: usize) -> Fallible<String> {
        let Some(inside) = self.until(|letter| letter == '"') else {
            return self.error("this string is not closed", start);
        };
        self.position += 1;
        Ok(unescape(inside).into())
    }

    fn atom(&mut self) -> Fallible<Datum> {
        let (start, mut in_bars) = (self.position, false);
        self.until(|letter| {
            in_bars ^= letter == '|';
            !in_bars && (letter.is_whitespace() || "()\"';`,".contains(letter))
        });
        if in_bars {
            return self.error("a `|` in this symbol is not closed", start);
        }
        let written = &self.text[start..self.position];
        let package = written
            .split(['|', '\\'])
            .next()
            .and_then(|plain| plain.rfind(':'));
        let name = written[package.map_or(0, |colon| colon + 1)..].replace('|', "");
        Ok(match &*fold(&unescape(&name)) {
            "nil" => Datum::List(Vec::new()),
            name => Datum::Symbol(name.into()),
        })
    }
}
