//! Following a grammar's TDL files through their blocks and includes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Status;
use super::loader::{Loader, Need, Reference, file_name};
use crate::source::{Code, Diagnostic, FileId, Span, suggest};
use crate::tdl::{BlockKind, Definition, Name, Parsed, Statement, Templates, TermKind};

/// What the definitions at some place in a file are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Context {
    Types,
    Instances(Status),
}

/// What the loader keeps from one TDL file to the next.
pub(super) struct Definitions {
    pub(super) templates: Templates,
    /// The meaning of each name after `:status`.
    pub(super) statuses: FxHashMap<String, Status>,
    loaded: FxHashSet<(FileId, Context)>,
    /// The open blocks, outermost first. A block may end in another file than it began in.
    blocks: Vec<Block>,
}

struct Block {
    kind: BlockKind,
    context: Context,
    span: Span,
}

impl Default for Definitions {
    fn default() -> Self {
        let statuses = [
            ("lex-entry", Status::LexEntry),
            ("generic-lex-entry", Status::GenericLexEntry),
            ("rule", Status::Rule),
            ("lex-rule", Status::LexRule),
            ("token-mapping-rule", Status::TokenMappingRule),
            ("lexical-filtering-rule", Status::LexicalFilteringRule),
            ("post-generation-mapping-rule", Status::PostGenerationRule),
            ("label", Status::Label),
            ("root", Status::Other),
            ("instance", Status::Other),
        ];
        Self {
            templates: Templates::default(),
            statuses: statuses
                .into_iter()
                .map(|(name, status)| (name.to_owned(), status))
                .collect(),
            loaded: FxHashSet::default(),
            blocks: Vec::new(),
        }
    }
}

impl Loader<'_> {
    /// Loads a TDL file that a setting or a script names.
    pub(super) fn load_tdl(&mut self, reference: Reference, context: Context, need: Need) {
        let reference = reference.or_with_extension("tdl");
        let Some(file) = self.open_tdl(&reference, context, need) else {
            return;
        };
        // A file of labels or triggers is often included too, as plain instances.
        if let Context::Instances(
            status @ (Status::Label | Status::TriggerRule | Status::IdiomRule),
        ) = context
        {
            let plain = self
                .definitions
                .loaded
                .contains(&(file, Context::Instances(Status::Other)));
            if plain || self.definitions.loaded.contains(&(file, context)) {
                let own =
                    self.grammar.instances.iter_mut().filter(|(old, instance)| {
                        *old == Status::Other && instance.span.file == file
                    });
                return own.for_each(|(old, _)| *old = status);
            }
        }
        self.load_tdl_file(file, Some(reference.span), context);
    }

    fn open_tdl(&mut self, reference: &Reference, context: Context, need: Need) -> Option<FileId> {
        let file = self.open(reference, need);
        if file.is_none() && context == Context::Types && need == Need::Required {
            self.grammar.lost_types.get_or_insert(reference.span);
        }
        file
    }

    /// Loads a file that starts outside any block, where definitions belong to `context`.
    pub(super) fn load_tdl_file(&mut self, file: FileId, from: Option<Span>, context: Context) {
        self.include(file, from, context);
        self.definitions.blocks.clear();
    }

    fn context(&self, outside: Context) -> Context {
        self.definitions
            .blocks
            .last()
            .map_or(outside, |block| block.context)
    }

    fn include(&mut self, file: FileId, from: Option<Span>, outside: Context) {
        let context = self.context(outside);
        if !self.definitions.loaded.insert((file, context)) && !self.is_open(file) {
            let message = format!(
                "`{}` has been loaded already, and is not loaded again",
                file_name(self.grammar.sources.path(file))
            );
            return self.report(Diagnostic::warning(Code::RepeatedInclude, message).at(from));
        }
        self.within(file, from, |loader| {
            let (sources, templates) = (&loader.grammar.sources, &mut loader.definitions.templates);
            let parsed = loader
                .memo
                .parse(file, sources, loader.limits.nesting, templates);
            loader.take_statements(parsed, outside);
        });
    }

    fn included(&self, name: &str, span: Span) -> Reference {
        let mut reference = self.beside(name, span);
        // PET looks in the folder that it runs in, which is the top-level file's.
        reference
            .candidates
            .extend(self.grammar.entry.parent().map(|folder| folder.join(name)));
        reference.or_with_extension("tdl")
    }

    /// Parses TDL files side by side, ahead of loading them one after the other.
    pub(super) fn read_ahead(&mut self, references: &[Reference]) {
        let mut first_readable = |reference: &Reference| {
            reference
                .candidates
                .iter()
                .find_map(|path| self.read(path).ok())
        };
        let files: Vec<FileId> = references.iter().filter_map(&mut first_readable).collect();
        self.memo
            .prepare(&files, &self.grammar.sources, self.limits.nesting);
    }

    pub(super) fn take_statements(&mut self, parsed: Parsed, outside: Context) {
        let includes = parsed
            .statements
            .iter()
            .filter_map(|statement| match statement {
                Statement::Include { file, span } => Some(self.included(file, *span)),
                _ => None,
            });
        self.read_ahead(&includes.collect::<Vec<_>>());
        self.grammar.diagnostics.extend(parsed.diagnostics);
        for statement in parsed.statements {
            match statement {
                Statement::Definition(definition) => match self.context(outside) {
                    Context::Types => self.grammar.types.push(definition),
                    Context::Instances(status) => self.grammar.instances.push((status, definition)),
                },
                Statement::LetterSet(set) => self.grammar.letter_sets.push(set),
                Statement::Begin { kind, status, span } => {
                    let context = match (kind, status) {
                        (BlockKind::Type, _) => Context::Types,
                        (BlockKind::Instance, Some(name)) => Context::Instances(self.status(&name)),
                        (BlockKind::Instance, None) => Context::Instances(plain_status(outside)),
                        (BlockKind::Other, _) => self.context(outside),
                    };
                    self.definitions.blocks.push(Block {
                        kind,
                        context,
                        span,
                    });
                }
                Statement::End { kind, span } => self.end_block(kind, span),
                Statement::Include { file, span } => {
                    if let Some(file) = self.open_tdl(
                        &self.included(&file, span),
                        self.context(outside),
                        Need::Required,
                    ) {
                        self.include(file, Some(span), outside);
                    }
                }
            }
        }
    }

    fn status(&mut self, name: &Name) -> Status {
        let statuses = &self.definitions.statuses;
        if let Some(&status) = statuses.get(name.as_str()) {
            return status;
        }
        let warning = Diagnostic::warning(
            Code::Block,
            format!("the status `{name}` is not known, so these instances take no part in parsing"),
        );
        let meant = suggest(name.as_str(), statuses.keys().map(String::as_str));
        self.report(warning.at(name.span).did_you_mean(meant));
        Status::Other
    }

    fn end_block(&mut self, kind: BlockKind, span: Span) {
        let blocks = &mut self.definitions.blocks;
        if let Some(index) = blocks.iter().rposition(|block| block.kind == kind) {
            return blocks.truncate(index);
        }
        let warning = match blocks.pop() {
            Some(block) => Diagnostic::warning(
                Code::Block,
                "this `:end` names another kind of block than the one that it ends",
            )
            .note_at("the block begins here", block.span),
            None => Diagnostic::warning(Code::Block, "this `:end` has no `:begin`"),
        };
        self.report(warning.at(span));
    }

    /// PET and ACE store their quick-check paths as definitions, which are not well-formed. Pleach
    /// finds its own paths.
    pub(super) fn drop_quick_check_paths(&mut self) {
        let is_paths = |definition: &Definition| {
            ["qc_unif", "qc_subs", "qc_paths"]
                .iter()
                .any(|start| definition.name.as_str().starts_with(start))
        };
        self.grammar
            .types
            .retain(|definition| !is_paths(definition));
        self.grammar
            .instances
            .retain(|(_, instance)| !is_paths(instance));
    }

    /// Gives each plain instance the status written on it or on its nearest supertype that has one.
    pub(super) fn inherit_statuses(&mut self) {
        let grammar = &mut self.grammar;
        let own = |definition: &Definition| {
            self.definitions
                .statuses
                .get(definition.status.as_ref()?.as_str())
                .copied()
        };
        let mut inherited: FxHashMap<&str, Status> = FxHashMap::default();
        let mut pending: Vec<&str> = Vec::new();
        for definition in &grammar.types {
            if let Some(status) = own(definition) {
                inherited.insert(definition.name.as_str(), status);
                pending.push(definition.name.as_str());
            }
        }
        let mut subtypes: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
        for definition in grammar.types.iter().filter(|_| !pending.is_empty()) {
            supertypes(definition).for_each(|parent| {
                subtypes
                    .entry(parent)
                    .or_default()
                    .push(definition.name.as_str())
            });
        }
        while let Some(parent) = pending.pop() {
            let status = inherited[parent];
            for child in subtypes.remove(parent).unwrap_or_default() {
                inherited.entry(child).or_insert(status);
                pending.push(child);
            }
        }
        for (status, instance) in grammar
            .instances
            .iter_mut()
            .filter(|(status, _)| *status == Status::Other)
        {
            let from_type =
                || supertypes(instance).find_map(|parent| inherited.get(parent).copied());
            *status = own(instance).or_else(from_type).unwrap_or(Status::Other);
        }
    }
}

/// An instance block with no status, in a file that is loaded for one purpose, serves that purpose.
fn plain_status(outside: Context) -> Status {
    match outside {
        Context::Instances(status) => status,
        Context::Types => Status::Other,
    }
}

pub(super) fn supertypes(definition: &Definition) -> impl Iterator<Item = &str> {
    definition.body.iter().filter_map(|term| match &term.kind {
        TermKind::Type(name) => Some(name.as_str()),
        _ => None,
    })
}
