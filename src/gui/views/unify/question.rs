//! What the Unify view was asked to unify, and the record of the unifier's work on it.

use std::sync::Arc;

use crate::explain::{Combination, Operand, Trace, sources};
use crate::figure::Path;
use crate::grammar::{Grammar, TYPED};
use crate::gui::look::sentence_case;
use crate::gui::parsed::Parsed;
use crate::gui::selection::Selection;
use crate::gui::structure::{Piece, Structure};
use crate::gui::views::Doubt;
use crate::gui::views::sources::sides_text;
use crate::hierarchy::TypeId;
use crate::source::{Cancel, Diagnostic, LoadLimits, Span, fold_feature};
use crate::tdl::parse_term;
use crate::tfs::{FeatureId, Restrictor, Strings, Unifier};

/// One of two structures: TDL, perhaps followed by `at` and a path, or a piece that was handed in.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Side {
    pub(super) text: String,
    pub(super) piece: Option<Piece>,
}

impl From<Piece> for Side {
    fn from(piece: Piece) -> Self {
        Self {
            text: piece.to_string(),
            piece: Some(piece),
        }
    }
}

impl From<String> for Side {
    fn from(text: String) -> Self {
        Self { text, piece: None }
    }
}

/// It is kept by name, and so is asked again of each new revision.
#[derive(Clone, PartialEq)]
pub(crate) enum Question {
    Pair([Side; 2]),
    /// The rule and the daughters that built an edge, or for a word, the two halves of its entry.
    Replay(Selection),
    /// One of the attempts that answer a doubt, by its number, and what it was said to be.
    Attempt(Doubt, usize, String),
}

/// A unification with all its steps.
pub(crate) struct Run {
    pub(crate) grammar: Arc<Grammar>,
    pub(crate) strings: Arc<Strings>,
    pub(crate) trace: Trace,
    /// The outer structure as it stands before each part goes into it, and those parts.
    pub(super) outers: Vec<Arc<Structure>>,
    pub(super) parts: Vec<Arc<Structure>>,
}

impl Run {
    /// A numbered line for each step, and then the clashes with their sources.
    pub(super) fn text(&self) -> String {
        let (grammar, trace) = (&*self.grammar, &self.trace);
        let steps = (0..trace.steps.len()).map(|step| {
            let path = grammar.types().path_text(&trace.path(step));
            let sentence = trace.sentence(step, grammar.types(), &self.strings);
            format!("{}\t{path}\t{sentence}\n", step + 1)
        });
        let clashes = (trace.verdict.clashes.iter())
            .map(|clash| format!("\n{}{}\n", clash.summary(), sides_text(grammar, clash)));
        steps.chain(clashes).collect()
    }

    fn new(grammar: &Arc<Grammar>, strings: Arc<Strings>, combination: Combination) -> Self {
        let structure =
            |operand: &Operand| Arc::new(Structure::new(operand.clone(), grammar, &strings));
        let trace = Trace::record(grammar, &strings, combination);
        let Combination { outer, parts } = &trace.combination;
        let before = |part: usize| {
            let last_step = trace.steps.iter().rposition(|step| step.part < part)?;
            let names: Vec<_> = parts[..part]
                .iter()
                .map(|earlier| &*earlier.operand.name)
                .collect();
            Some(Operand::given(
                &format!("{} with {}", outer.name, names.join(" and ")),
                &trace.moment(last_step, grammar.types()).result?,
            ))
        };
        let outers = (0..parts.len())
            .map(|part| structure(before(part).as_ref().unwrap_or(outer)))
            .collect();
        let parts = parts.iter().map(|part| structure(&part.operand)).collect();
        Self {
            grammar: grammar.clone(),
            strings,
            trace,
            outers,
            parts,
        }
    }
}

impl Question {
    /// The run, or what is wrong with the question.
    pub(super) fn answer(
        &self,
        grammar: &Arc<Grammar>,
        parsed: Option<&Parsed>,
        cancel: &Cancel,
    ) -> Result<Run, String> {
        let (grammar, strings) = parsed.map_or((grammar, grammar.strings()), |parsed| {
            (&parsed.grammar, &parsed.strings)
        });
        match self {
            Self::Pair(sides) => pair(sides, grammar, parsed, Strings::extending(strings)),
            Self::Attempt(doubt, number, headline) => {
                let attempts = parsed
                    .map(|parsed| doubt.answer(parsed, cancel).attempts)
                    .unwrap_or_default();
                let same = attempts
                    .into_iter()
                    .enumerate()
                    .filter(|(_, attempt)| attempt.headline(grammar) == *headline);
                let (_, attempt) = same
                    .min_by_key(|(own, _)| own.abs_diff(*number))
                    .ok_or("Since the last change it is no longer among the nearest misses. Why not? has those that are left.")?;
                Ok(Run::new(grammar, strings.clone(), attempt.combination))
            }
            Self::Replay(edge) => {
                let operand = edge.operand(grammar, parsed)?;
                if let Some(combination) = operand.combination() {
                    return Ok(Run::new(grammar, strings.clone(), combination.clone()));
                }
                let sides = parsed
                    .and_then(|parsed| entry_halves(parsed, edge))
                    .ok_or("This word's entry cannot be taken apart into two structures.")?;
                pair(
                    &sides.map(Side::from),
                    grammar,
                    None,
                    Strings::extending(strings),
                )
            }
        }
    }

    pub(super) fn is_about_edges(&self) -> bool {
        let is_edge = |side: &Side| {
            side.piece
                .as_ref()
                .is_some_and(|piece| matches!(piece.selection, Selection::Edge(_)))
        };
        !matches!(self, Self::Pair(sides) if !sides.iter().any(is_edge))
    }

    /// What is being unified, unless the two fields say so.
    pub(super) fn title(&self) -> Option<String> {
        match self {
            Self::Pair(_) => None,
            Self::Attempt(_, _, headline) => Some(sentence_case(headline).replace('`', "")),
            Self::Replay(edge) => Some(format!("How {} was built", edge.name())),
        }
    }

    /// The two halves of a definition that clashes: the term that is blamed, and all the others.
    /// If either fails alone, the two values of the clash stand in for them.
    pub(crate) fn of_problem(grammar: &Grammar, problem: &Diagnostic) -> Option<Self> {
        let holds = |text: &String| {
            grammar
                .term(text, &mut Strings::extending(grammar.strings()))
                .is_ok()
        };
        let values = || {
            let mut names = problem
                .message
                .split_once(" both ")?
                .1
                .split('`')
                .skip(1)
                .step_by(2)
                .map(str::to_owned);
            Some([names.next()?, names.next()?])
        };
        let sound = |halves: &[String; 2]| halves.iter().all(holds);
        let halves = problem
            .span
            .and_then(|span| halves(grammar, span))
            .filter(sound)
            .or_else(|| values().filter(sound))?;
        Some(Self::Pair(halves.map(Side::from)))
    }
}

fn entry_halves(parsed: &Parsed, word: &Selection) -> Option<[String; 2]> {
    let (grammar, edge) = (&parsed.grammar, word.tree_in(parsed)?.edge);
    let entry = grammar.instance(parsed.chart().edge(edge).instance(grammar));
    halves(grammar, entry.definition.span)
}

fn halves(grammar: &Grammar, blamed: Span) -> Option<[String; 2]> {
    let types = grammar
        .hierarchy()
        .types()
        .filter_map(|ty| grammar.type_definition(ty));
    let definitions = types.chain(
        grammar
            .instances()
            .map(|(_, instance)| &instance.definition),
    );
    let span = definitions
        .map(|definition| definition.span)
        .find(|span| span.file == blamed.file && span.range().contains(&blamed.range().start))?;
    let (head, body) = grammar.sources().excerpt(span).split_once(":=")?;
    let body = body.strip_suffix('.')?;
    let terms = parse_term(body, TYPED, LoadLimits::default().nesting).ok()?;
    let offset =
        (blamed.range().start - span.range().start).saturating_sub(head.len() + ":=".len());
    let last = terms
        .iter()
        .position(|term| term.span.range().contains(&offset))
        .unwrap_or(terms.len().checked_sub(1)?);
    let mut texts: Vec<_> = terms
        .iter()
        .map(|term| body.get(term.span.range()).map(on_one_line))
        .collect::<Option<_>>()?;
    let right = texts.remove(last);
    if texts.is_empty() {
        texts.push(grammar.hierarchy().name(TypeId::TOP).to_owned());
    }
    Some([texts.join(" & "), right])
}

fn on_one_line(tdl: &str) -> String {
    let mut end = 0;
    let tokens = crate::tdl::highlight(tdl)
        .into_iter()
        .flat_map(|(token, _)| {
            let apart = std::mem::replace(&mut end, token.end) < token.start;
            [if apart { " " } else { "" }, &tdl[token]]
        });
    tokens.collect()
}

fn pair(
    [left, right]: &[Side; 2],
    grammar: &Arc<Grammar>,
    parsed: Option<&Parsed>,
    mut strings: Strings,
) -> Result<Run, String> {
    let (outer, path) = left
        .resolve(grammar, parsed, &mut strings)
        .map_err(|reason| format!("On the left: {reason}"))?;
    let (whole, inner_path) = right
        .resolve(grammar, parsed, &mut strings)
        .map_err(|reason| format!("On the right: {reason}"))?;
    let inner = part_of(&whole, &inner_path, grammar)
        .ok_or_else(|| format!("On the right: `{}` has no such path.", whole.name))?;
    let mut run = Run::new(
        grammar,
        Arc::new(strings),
        Combination::at(outer, path.clone(), inner),
    );
    // A part that is cut out forgets how it was made, so its sources are sought in the whole.
    for clash in run
        .trace
        .verdict
        .clashes
        .iter_mut()
        .filter(|clash| clash.right.sources.is_empty() && !inner_path.is_empty())
    {
        let in_whole: Vec<_> = inner_path
            .iter()
            .chain(clash.path.iter().skip(path.len()))
            .copied()
            .collect();
        clash.right.sources = sources(grammar, &run.strings, &whole, &in_whole);
    }
    Ok(run)
}

fn part_of(whole: &Operand, path: &[FeatureId], grammar: &Grammar) -> Option<Operand> {
    if path.is_empty() {
        return Some(whole.clone());
    }
    let mut unifier = Unifier::new(grammar.types());
    let mut unification = unifier.begin();
    let root = unification.mount(&whole.tfs);
    let place = unification.follow(root, path)?;
    let part = unification.copy(place, &Restrictor::NONE).ok()?;
    Some(Operand::given(
        &format!("{} at {}", whole.name, grammar.types().path_text(path)),
        &part,
    ))
}

impl Side {
    fn resolve(
        &self,
        grammar: &Grammar,
        parsed: Option<&Parsed>,
        strings: &mut Strings,
    ) -> Result<(Operand, Vec<FeatureId>), String> {
        let features = |path: &Path| {
            grammar
                .types()
                .path(path)
                .ok_or_else(|| format!("the grammar has no path {}.", path.join(".")))
        };
        if let Some(Piece { selection, path }) = self.piece.as_ref() {
            return Ok((selection.operand(grammar, parsed)?, features(path)?));
        }
        let is_path = |text: &str| !text.trim().contains([' ', '"', ']', '>']);
        let (term, path) = self
            .text
            .rsplit_once(" at ")
            .filter(|(_, path)| is_path(path))
            .unwrap_or((&self.text, ""));
        let operand = Operand::of_term(grammar, term, strings).map_err(|error| {
            error
                .notes
                .iter()
                .fold(error.message.clone(), |text, note| {
                    format!("{text}; {}", note.text)
                })
        })?;
        Ok((
            operand,
            features(
                &path
                    .trim()
                    .split_terminator('.')
                    .map(|name| fold_feature(name).into())
                    .collect(),
            )?,
        ))
    }
}
