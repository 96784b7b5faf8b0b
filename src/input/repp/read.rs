//! Reads REPP files.

use rustc_hash::FxHashMap;

use super::{Group, GroupId, Pattern, Replacement, Repp, Rule, Step};
use crate::config::ReppFiles;
use crate::source::{Code, Diagnostic, FileId, Sources, Span};

/// Files that include one another twice over would otherwise take exponential time.
const MAX_INCLUSIONS: usize = 200;

impl Repp {
    /// A line with a mistake is reported and left out.
    pub(in crate::input) fn read(
        files: &ReppFiles,
        sources: &Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut reader = Reader {
            files,
            sources,
            diagnostics,
            repp: Repp {
                groups: Vec::new(),
                separator: None,
            },
            modules: Vec::new(),
            inclusions: 0,
        };
        reader.module(files.main);
        let mut done = 0;
        while let Some(&(file, group)) = reader.modules.get(done) {
            reader.read_module(file, group);
            done += 1;
        }
        reader.repp
    }
}

struct Reader<'a> {
    files: &'a ReppFiles,
    sources: &'a Sources,
    diagnostics: &'a mut Vec<Diagnostic>,
    repp: Repp,
    /// The modules called so far, in the order in which they are read.
    modules: Vec<(FileId, GroupId)>,
    inclusions: usize,
}

/// What is known of the module that is being read.
struct Module {
    id: GroupId,
    /// The groups whose closing `#` is yet to come, with their opening lines.
    open: Vec<(GroupId, Span)>,
    numbered: FxHashMap<String, GroupId>,
    defined: Vec<GroupId>,
    calls: Vec<(GroupId, Span)>,
    including: Vec<FileId>,
}

impl<'a> Reader<'a> {
    fn add_group(&mut self, name: String, iterates: bool) -> GroupId {
        let steps = Vec::new();
        self.repp.groups.push(Group {
            name,
            iterates,
            steps,
        });
        GroupId(self.repp.groups.len() - 1)
    }

    fn module(&mut self, file: FileId) -> GroupId {
        if let Some(&(_, group)) = self.modules.iter().find(|known| known.0 == file) {
            return group;
        }
        let name = self.sources.path(file).file_stem().unwrap_or_default();
        let group = self.add_group(name.to_string_lossy().into_owned(), false);
        self.modules.push((file, group));
        group
    }

    fn numbered(&mut self, module: &mut Module, number: &str) -> GroupId {
        let group = module.numbered.entry(number.to_owned());
        *group.or_insert_with(|| self.add_group(format!("#{number}"), true))
    }

    fn report(&mut self, message: impl Into<String>, span: Span) {
        (self.diagnostics).push(Diagnostic::error(Code::Repp, message).at(span));
    }

    fn read_module(&mut self, file: FileId, id: GroupId) {
        let mut module = Module {
            id,
            open: Vec::new(),
            numbered: FxHashMap::default(),
            defined: Vec::new(),
            calls: Vec::new(),
            including: Vec::new(),
        };
        self.read_file(file, &mut module);
        for (_, span) in module.open {
            self.report("this group is never closed by a line with only `#`", span);
        }
        for (group, span) in module.calls {
            if !module.defined.contains(&group) {
                let name = &self.repp.groups[group.0].name;
                self.report(format!("this file has no group `{name}`"), span);
            }
        }
    }

    fn read_file(&mut self, file: FileId, module: &mut Module) {
        module.including.push(file);
        for (line, span) in self.sources.lines(file) {
            match self.line(line, span, module) {
                Ok(None) => {}
                Ok(Some(step)) => {
                    let group = module.open.last().map_or(module.id, |open| open.0);
                    self.repp.groups[group.0].steps.push(step);
                }
                Err(message) => self.report(message, span),
            }
        }
        module.including.pop();
    }

    fn line(
        &mut self,
        line: &str,
        span: Span,
        module: &mut Module,
    ) -> Result<Option<Step>, String> {
        let mut letters = line.chars();
        let (operator, operand) = (letters.next(), letters.as_str());
        let rule = |source: &str| {
            let parts: Vec<_> = line.split('\t').filter(|part| !part.is_empty()).collect();
            let text = parts.join(" → ");
            pattern(source).map(|pattern| Rule {
                pattern,
                text,
                span,
            })
        };
        match operator {
            Some('!') => {
                let no_tab = "a rewrite rule needs a tab between its pattern and its replacement";
                let (source, replacement) = operand.split_once('\t').ok_or(no_tab)?;
                let rule = rule(source)?;
                let parts =
                    replacement_parts(replacement.trim_matches('\t'), rule.pattern.groups())?;
                return Ok(Some(Step::Rewrite(rule, parts)));
            }
            Some('=') => return Ok(Some(Step::Mask(rule(operand.trim_end_matches('\t'))?))),
            Some('>') => return Ok(self.call(operand.trim(), span, module).map(Step::Call)),
            Some(':') if module.id == GroupId(0) => self.repp.separator = Some(pattern(operand)?),
            Some('#') => self.open_or_close(operand.trim(), span, module)?,
            Some('<') => self.include(operand.trim(), module)?,
            Some('@' | ':') => {}
            _ if line.trim().is_empty() || line.trim_start().starts_with(';') => {}
            _ => return Err("a line must start with one of `! = : # > < @ ;`".to_owned()),
        }
        Ok(None)
    }

    fn call(&mut self, name: &str, span: Span, module: &mut Module) -> Option<GroupId> {
        if is_number(name) {
            let group = self.numbered(module, name);
            module.calls.push((group, span));
            return Some(group);
        }
        let is_named = |other: &String| other.eq_ignore_ascii_case(name);
        let &(_, file) = self.files.modules.iter().find(|known| is_named(&known.0))?;
        (self.files.active.iter().any(is_named)).then(|| self.module(file))
    }

    fn open_or_close(
        &mut self,
        number: &str,
        span: Span,
        module: &mut Module,
    ) -> Result<(), String> {
        if number.is_empty() {
            let closed = module.open.pop().map(drop);
            return closed.ok_or_else(|| "this `#` closes no group".to_owned());
        }
        if !is_number(number) {
            return Err("`#` opens a group and takes its number; a comment starts with `;`".into());
        }
        let group = self.numbered(module, number);
        module.open.push((group, span));
        if module.defined.contains(&group) {
            return Err(format!("this file already has a group `#{number}`"));
        }
        module.defined.push(group);
        Ok(())
    }

    /// A file that is missing was reported when the grammar was opened.
    fn include(&mut self, name: &str, module: &mut Module) -> Result<(), String> {
        let Some(&(_, file)) = self.files.includes.iter().find(|known| known.0 == name) else {
            return Ok(());
        };
        self.inclusions += 1;
        if module.including.contains(&file) {
            return Err(format!("`{name}` includes itself"));
        } else if self.inclusions > MAX_INCLUSIONS {
            return Err(format!(
                "files are included more than {MAX_INCLUSIONS} times"
            ));
        }
        self.read_file(file, module);
        Ok(())
    }
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn pattern(source: &str) -> Result<Pattern, String> {
    Pattern::new(source).map_err(|error| format!("`{source}` is not a valid pattern: {error}"))
}

fn replacement_parts(text: &str, groups: usize) -> Result<Vec<Replacement>, String> {
    let mut parts = Vec::new();
    let mut letters = text.chars();
    while let Some(mut letter) = letters.next() {
        if letter == '\\' {
            letter = match letters.next() {
                Some('t') => '\t',
                Some(digit @ '0'..='9') => {
                    let number = digit as usize - '0' as usize;
                    if number > groups {
                        return Err(format!("the pattern has no group for `\\{number}`"));
                    }
                    parts.push(Replacement::Group(number));
                    continue;
                }
                other => other.unwrap_or('\\'),
            };
        }
        match parts.last_mut() {
            Some(Replacement::Text(text)) => text.push(letter),
            _ => parts.push(Replacement::Text(letter.into())),
        }
    }
    Ok(parts)
}
