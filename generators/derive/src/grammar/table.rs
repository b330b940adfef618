//! Builds the LR(1) table of a grammar, and words its conflicts in terms of the author's forms.

use std::collections::BTreeMap;
use std::fmt::Write;

use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use cfgrammar::{PIdx, TIdx};
use lrtable::{Minimiser, StIdx};
use rustc_hash::FxHashMap;
use semflow_framework::Diagnostic;
use semflow_framework::signature::{ConstructorId, Signature};

use super::forms::Expanded;
use super::lexer::{Token, Vocabulary};
use super::{Production, Symbol};
use crate::check;
use crate::sem::{Associativity, File};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Error,
    Shift(u32),
    Reduce(u32),
    Accept,
}

#[derive(Debug)]
pub(super) struct Table {
    pub start: u32,
    /// By state and token.
    pub actions: Vec<Vec<Action>>,
    /// By state and nonterminal.
    pub gotos: Vec<Vec<u32>>,
    /// By nonterminal: the tokens that it can start with.
    pub firsts: Vec<Vec<Token>>,
}

type Levels = FxHashMap<ConstructorId, (usize, Associativity)>;

impl Table {
    pub fn new(
        file: &File,
        signature: &Signature,
        vocabulary: &Vocabulary,
        grammar: &Expanded,
    ) -> Result<Self, Vec<Diagnostic>> {
        let (levels, productions) = (levels(file, signature)?, &grammar.productions);
        let unusable = || {
            vec![Diagnostic::at(
                file.grammar.forms[0].span,
                "no parser can be made of this grammar",
            )]
        };
        let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
        let yacc = YaccGrammar::<u32>::new(kind, &yacc_text(grammar)).map_err(|_| unusable())?;
        let (graph, built) = lrtable::from_yacc(&yacc, Minimiser::Pager).map_err(|_| unusable())?;

        // What the library calls our tokens, nonterminals and productions.
        let mut tokens: Vec<_> =
            (0..vocabulary.len()).map(|own| yacc.token_idx(&format!("t{own}"))).collect();
        tokens[Token::END.0] = Some(yacc.eof_token_idx());
        let rules = (0..grammar.nonterminal_count()).map(|own| yacc.rule_idx(&format!("n{own}")));
        let rules = rules.collect::<Option<Vec<_>>>().ok_or_else(unusable)?;
        let mut ours: FxHashMap<PIdx<u32>, usize> = FxHashMap::default();
        for (nonterminal, &rule) in rules.iter().enumerate() {
            let own =
                (0..productions.len()).filter(|&own| productions[own].nonterminal == nonterminal);
            ours.extend(yacc.rule_to_prods(rule).iter().copied().zip(own));
        }
        let token = |theirs: TIdx<u32>| {
            Token(tokens.iter().position(|own| *own == Some(theirs)).unwrap_or(0))
        };

        let action = |state: StIdx<u32>, token: Option<TIdx<u32>>| match token
            .map(|own| built.action(state, own))
        {
            Some(lrtable::Action::Shift(next)) => Action::Shift(next.0),
            Some(lrtable::Action::Reduce(production)) => Action::Reduce(ours[&production] as u32),
            Some(lrtable::Action::Accept) => Action::Accept,
            _ => Action::Error,
        };
        let firsts = yacc.firsts();
        let starts =
            |rule| yacc.iter_tidxs().filter(|&own| firsts.is_set(rule, own)).map(token).collect();
        let mut table = Table {
            start: built.start_state().0,
            actions: graph
                .iter_stidxs()
                .map(|state| tokens.iter().map(|&own| action(state, own)).collect())
                .collect(),
            gotos: (graph.iter_stidxs())
                .map(|state| {
                    rules
                        .iter()
                        .map(|&rule| built.goto(state, rule).map_or(0, |own| own.0))
                        .collect()
                })
                .collect(),
            firsts: rules.iter().copied().map(starts).collect(),
        };

        // By two productions and whether both end: the least token at which they conflict.
        let mut conflicts: BTreeMap<(usize, usize, bool), Token> = BTreeMap::new();
        let mut note = |key, token: Token| {
            conflicts.entry(key).and_modify(|own| *own = token.min(*own)).or_insert(token);
        };
        for &(next, first, second, _) in
            built.conflicts().into_iter().flat_map(|all| all.rr_conflicts())
        {
            note(
                (ours[&first].min(ours[&second]), ours[&first].max(ours[&second]), true),
                token(next),
            );
        }
        for &(next, ending, state) in
            built.conflicts().into_iter().flat_map(|all| all.sr_conflicts())
        {
            let (next, ending) = (token(next), ours[&ending]);
            let goes_on = |&(production, dot): &(PIdx<u32>, cfgrammar::SIdx<u32>)| {
                let production = *ours.get(&production)?;
                let starts = match *productions[production].symbols.get(usize::from(dot))? {
                    Symbol::Token(own) => own == next,
                    Symbol::Nonterminal(own) => table.firsts[own].contains(&next),
                };
                starts.then_some(production)
            };
            // The forms that have begun decide, and not those that they would go on with.
            let mut rivals: Vec<_> =
                graph.core_state(state).items.keys().filter_map(goes_on).collect();
            if rivals.is_empty() {
                rivals.extend(graph.closed_state(state).items.keys().filter_map(goes_on));
            }
            rivals.sort_unstable();
            let entry = &mut table.actions[usize::from(state)][next.0];
            let choose = |&rival: &usize| choose(&levels, productions, ending, rival, *entry);
            let first = rivals.first().and_then(choose);
            match (rivals.iter().find(|rival| first.is_none() || choose(rival) != first), first) {
                (None, Some(chosen)) => *entry = chosen,
                (rival, _) => note((ending, rival.copied().unwrap_or(ending), false), next),
            }
        }
        let error = |((first, second, both_end), next): ((usize, usize, bool), Token)| {
            conflict(
                signature,
                [&productions[first], &productions[second]],
                both_end,
                &vocabulary.describe(next),
            )
        };
        let mut errors: Vec<_> = conflicts.into_iter().map(error).collect();
        errors.dedup();
        if errors.is_empty() { Ok(table) } else { Err(errors) }
    }
}

fn levels(file: &File, signature: &Signature) -> Result<Levels, Vec<Diagnostic>> {
    let (mut levels, mut errors) = (Levels::default(), Vec::new());
    for (level, (associativity, names)) in file.grammar.levels.iter().enumerate() {
        for &name in names {
            match check::constructor(signature, name)
                .map(|id| levels.insert(id, (level, *associativity)))
            {
                Ok(None) => {}
                Ok(Some(_)) => errors.push(Diagnostic::at(
                    name.span,
                    format!("`{}` has a precedence already", name.text),
                )),
                Err(error) => errors.push(error),
            }
        }
    }
    if errors.is_empty() { Ok(levels) } else { Err(errors) }
}

/// The grammar as Yacc writes it, which is what the library reads.
fn yacc_text(grammar: &Expanded) -> String {
    let mut text = String::from("%start n0\n%%\n");
    for nonterminal in 0..grammar.nonterminal_count() {
        let own = grammar.productions.iter().filter(|own| own.nonterminal == nonterminal);
        for (index, production) in own.enumerate() {
            let _ = if index == 0 { write!(text, "n{nonterminal}:") } else { write!(text, " |") };
            for symbol in &production.symbols {
                let _ = match symbol {
                    Symbol::Token(Token(token)) => write!(text, " 't{token}'"),
                    Symbol::Nonterminal(own) => write!(text, " n{own}"),
                };
            }
        }
        text += " ;\n";
    }
    text
}

/// What precedence says where `ending` can end, and `rival` can go on by `shift`.
fn choose(
    levels: &Levels,
    productions: &[Production],
    ending: usize,
    rival: usize,
    shift: Action,
) -> Option<Action> {
    let level = |production: usize| levels.get(&productions[production].constructor?).copied();
    let ((own, associativity), (other, _)) = (level(ending)?, level(rival)?);
    Some(match associativity {
        _ if own > other => Action::Reduce(ending as u32),
        _ if own < other => shift,
        Associativity::Left => Action::Reduce(ending as u32),
        Associativity::Right => shift,
        Associativity::Neither => Action::Error,
    })
}

fn conflict(
    signature: &Signature,
    [first, second]: [&Production; 2],
    both_end: bool,
    next: &str,
) -> Diagnostic {
    let name = |own: &Production| {
        own.constructor.map(|id| format!("`{}`", signature.constructor(id).name))
    };
    let error =
        Diagnostic::at(first.span, format!("a program can be read in two ways before {next}"));
    let other = if both_end {
        "or this can end there".to_owned()
    } else {
        format!("or this can go on with {next}")
    };
    let error = match first.span == second.span {
        true if !both_end => {
            error.with_label(first.span, format!("this can end there, or go on with {next}"))
        }
        _ => error.with_label(first.span, "this can end there").with_label(second.span, other),
    };
    error.with_help(match name(first).zip(name(second)).filter(|_| !both_end) {
        Some((own, other)) if own == other => format!("say in `precedence` whether {own} groups to the `left` or the `right`"),
        Some((own, other)) => format!("list {own} and {other} in `precedence`, the looser one first"),
        None => "the parser sees one token ahead; tell them apart by a keyword, or by a separator in a list".to_owned(),
    })
}
