//! Builds the LR(1) table of a grammar, and words its conflicts in terms of the author's forms.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use cfgrammar::{PIdx, TIdx};
use lrtable::{Minimiser, StIdx};
use rustc_hash::FxHashMap;
use semflow_framework::Diagnostic;
use semflow_framework::signature::{ConstructorId, Signature};

use super::forms::Expanded;
use super::lexer::{Token, Vocabulary};
use super::{Build, Production, Symbol};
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
    pub levels: Levels,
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
            (0..vocabulary.len()).map(|number| yacc.token_idx(&format!("t{number}"))).collect();
        tokens[Token::END.0] = Some(yacc.eof_token_idx());
        let rules =
            (0..grammar.nonterminal_count()).map(|number| yacc.rule_idx(&format!("n{number}")));
        let rules = rules.collect::<Option<Vec<_>>>().ok_or_else(unusable)?;
        let mut ours: FxHashMap<PIdx<u32>, usize> = FxHashMap::default();
        for (nonterminal, &rule) in rules.iter().enumerate() {
            let indices = (0..productions.len())
                .filter(|&index| productions[index].nonterminal == nonterminal);
            ours.extend(yacc.rule_to_prods(rule).iter().copied().zip(indices));
        }
        let token = |theirs: TIdx<u32>| {
            Token(tokens.iter().position(|ours| *ours == Some(theirs)).unwrap_or(0))
        };

        let action = |state: StIdx<u32>, token: Option<TIdx<u32>>| match token
            .map(|token| built.action(state, token))
        {
            Some(lrtable::Action::Shift(next)) => Action::Shift(next.0),
            Some(lrtable::Action::Reduce(production)) => Action::Reduce(ours[&production] as u32),
            Some(lrtable::Action::Accept) => Action::Accept,
            _ => Action::Error,
        };
        let firsts = yacc.firsts();
        let starts = |rule| {
            yacc.iter_tidxs().filter(|&token| firsts.is_set(rule, token)).map(token).collect()
        };
        let mut table = Table {
            start: built.start_state().0,
            actions: graph
                .iter_stidxs()
                .map(|state| tokens.iter().map(|&token| action(state, token)).collect())
                .collect(),
            gotos: (graph.iter_stidxs())
                .map(|state| {
                    rules
                        .iter()
                        .map(|&rule| built.goto(state, rule).map_or(0, |target| target.0))
                        .collect()
                })
                .collect(),
            firsts: rules.iter().copied().map(starts).collect(),
            levels: levels.clone(),
        };

        // By two productions and whether both end: the least token at which they conflict.
        let mut conflicts: BTreeMap<(usize, usize, bool), Token> = BTreeMap::new();
        let mut note = |key, token: Token| {
            conflicts.entry(key).and_modify(|least| *least = token.min(*least)).or_insert(token);
        };
        let found = built.conflicts().into_iter().flat_map(|all| {
            let both_end = all.rr_conflicts().map(|&(next, _, _, state)| (state, next));
            both_end.chain(all.sr_conflicts().map(|&(next, _, state)| (state, next)))
        });
        let found: BTreeSet<_> = found.map(|(state, next)| (state.0, next.0)).collect();
        for (state, lookahead) in found {
            let (state, next) = (StIdx(state), token(TIdx(lookahead)));
            let mut ways = Ways::default();
            let mut inner = Vec::new();
            for (item, lookaheads) in &graph.closed_state(state).items {
                let Some(&production) = ours.get(&item.0) else { continue };
                // The forms that have begun decide, and not those that they would go on with.
                let has_begun = graph.core_state(state).items.contains_key(item);
                match productions[production].symbols.get(usize::from(item.1)) {
                    None if lookaheads[lookahead as usize] => ways.endings.push(production),
                    Some(&Symbol::Token(token)) if token == next && has_begun => {
                        ways.by_keyword.push(production)
                    }
                    Some(&Symbol::Token(token)) if token == next => inner.push(production),
                    Some(&Symbol::Nonterminal(nonterminal))
                        if table.firsts[nonterminal].contains(&next) =>
                    {
                        if has_begun { &mut ways.by_child } else { &mut inner }.push(production)
                    }
                    _ => {}
                }
            }
            if ways.by_keyword.is_empty() && ways.by_child.is_empty() {
                ways.by_child = inner;
            }
            let entry = &mut table.actions[usize::from(state)][next.0];
            match ways.settle(&levels, productions, *entry) {
                Ok(action) => *entry = action,
                Err(conflict) => note(conflict, next),
            }
        }
        let error = |((first, second, both_end), next): ((usize, usize, bool), Token)| {
            conflict(
                signature,
                &levels,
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
        let its_productions =
            grammar.productions.iter().filter(|production| production.nonterminal == nonterminal);
        for (index, production) in its_productions.enumerate() {
            let _ = if index == 0 { write!(text, "n{nonterminal}:") } else { write!(text, " |") };
            for symbol in &production.symbols {
                let _ = match symbol {
                    Symbol::Token(Token(token)) => write!(text, " 't{token}'"),
                    Symbol::Nonterminal(index) => write!(text, " n{index}"),
                };
            }
        }
        text += " ;\n";
    }
    text
}

/// The productions that can take one token in one state.
#[derive(Default)]
struct Ways {
    /// Those that end before it.
    endings: Vec<usize>,
    /// Those whose next keyword it is, and those whose next child can start with it.
    by_keyword: Vec<usize>,
    by_child: Vec<usize>,
}

impl Ways {
    /// What precedence says, where `shift` goes on. Failing that: two productions that conflict,
    /// and whether both end.
    fn settle(
        mut self,
        levels: &Levels,
        productions: &[Production],
        shift: Action,
    ) -> Result<Action, (usize, usize, bool)> {
        let level = |production: usize| levels.get(&productions[production].constructor?).copied();
        let length = |production: usize| productions[production].symbols.len();
        // `a - b` is a subtraction, and not `a` beside `-b`.
        self.endings.sort_unstable_by_key(|&ending| (std::cmp::Reverse(length(ending)), ending));
        let Some((&ending, others)) = self.endings.split_first() else { return Ok(shift) };
        let gives_way =
            |other| length(other) < length(ending) && level(other).and(level(ending)).is_some();
        if let Some(&other) = others.iter().find(|&&other| !gives_way(other)) {
            return Err((ending.min(other), ending.max(other), true));
        }
        let all = self.by_keyword.iter().chain(&self.by_child).copied();
        if let Some(rival) = all.filter(|&rival| level(rival).and(level(ending)).is_none()).min() {
            return Err((ending, rival, false));
        }
        let rivals = if self.by_keyword.is_empty() { &self.by_child } else { &self.by_keyword };
        // If one rival binds tighter, the token is read, and what follows tells the rivals apart.
        let tightest = rivals.iter().filter_map(|&rival| level(rival)).map(|level| level.0).max();
        let reduce = Action::Reduce(ending as u32);
        let Some(((ending_level, associativity), other)) = level(ending).zip(tightest) else {
            return Ok(reduce);
        };
        Ok(match associativity {
            _ if ending_level > other => reduce,
            _ if ending_level < other => shift,
            Associativity::Left => reduce,
            Associativity::Right => shift,
            Associativity::Neither => Action::Error,
        })
    }
}

fn conflict(
    signature: &Signature,
    levels: &Levels,
    [first, second]: [&Production; 2],
    both_end: bool,
    next: &str,
) -> Diagnostic {
    let name = |production: &Production| {
        production.constructor.map(|id| format!("`{}`", signature.constructor(id).name))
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
    let is_listed =
        |production: &Production| production.constructor.is_some_and(|id| levels.contains_key(&id));
    let can_settle = !both_end || first.symbols.len() != second.symbols.len();
    error.with_help(match name(first).zip(name(second)).filter(|_| can_settle) {
        Some((one, other)) if is_listed(first) != is_listed(second) => {
            let (missing, listed) = if is_listed(first) { (other, one) } else { (one, other) };
            format!("list {missing} in `precedence`: before {listed} if it is looser, and after it if tighter")
        }
        Some((one, other)) if one == other => format!("say in `precedence` whether {one} groups to the `left` or the `right`"),
        Some((one, other)) => format!("list {one} and {other} in `precedence`, the looser one first"),
        None if matches!((&first.build, &second.build), (Build::List, Build::Item { .. })) && second.symbols.len() == 3 => {
            format!("if {next} follows every item of this list, write it at the end of the item's own form")
        }
        None => "the parser sees one token ahead; tell them apart by a keyword, by a separator in a list, or by `+` for a list that is never empty".to_owned(),
    })
}
