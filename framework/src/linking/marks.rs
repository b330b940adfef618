//! Finds the places in a project that models mark as sources, sinks and sanitizers.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::project::Project;
use crate::cfg::{Action, Cfg, Effect, Operand, Temp};
use crate::links::{Call, FileId, Held};
use crate::models::{Mark, Purpose, Root};
use crate::names::{FunctionId, VariableId};

/// The places that are marked in a project of the closed world.
pub struct Marks {
    /// By file and function, sorted by the result of the effect.
    effects: Vec<Vec<Vec<Marked>>>,
    parameters: FxHashMap<(FileId, VariableId), Marked>,
}

/// One mark on an effect or a parameter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Marked {
    /// What it is.
    pub purpose: Purpose,
    /// The word after that in the model, such as `sql-injection`.
    pub kind: Option<Box<str>>,
    /// The name that is marked.
    pub name: Box<str>,
    /// The arguments that it means.
    pub arguments: Vec<Operand>,
    /// The argument that must be true for it to hold.
    pub condition: Option<Operand>,
    result: Temp,
}

/// The marks by name.
#[derive(Default)]
struct Index<'m> {
    qualified: FxHashMap<&'m str, Vec<&'m Mark>>,
    /// Those that go by how the source spells them, and those that go by the end of that.
    spelt: FxHashMap<&'m str, Vec<&'m Mark>>,
    endings: FxHashMap<&'m str, Vec<&'m Mark>>,
    /// The last part of every name, which spares most effects a closer look.
    last_parts: FxHashSet<&'m str>,
}

impl Marks {
    /// Those of the models, and `more`. A name in `more` also means whatever is spelt that way.
    pub fn of(project: &Project, more: &[(&str, Purpose)]) -> Self {
        let shipped =
            project.files().first().and_then(|file| (file.program().conventions().models)());
        let more: Vec<_> =
            more.iter().map(|&(name, purpose)| (name, Mark::plain(purpose))).collect();
        let mut index = Index::default();
        let shipped = shipped.into_iter().flat_map(|models| models.marks());
        let shipped = shipped.filter(|(name, _)| !project.models.has_marks(name));
        for (name, mark) in shipped
            .chain(project.models.marks())
            .chain(more.iter().map(|(name, mark)| (*name, mark)))
        {
            index.last_parts.insert(last_part(name));
            match name.strip_prefix("*.") {
                Some(ending) => index.endings.entry(ending).or_default().push(mark),
                None => index.qualified.entry(name).or_default().push(mark),
            }
        }
        more.iter().for_each(|(name, mark)| index.spelt.entry(name).or_default().push(mark));

        let mut marks = Marks { effects: Vec::new(), parameters: FxHashMap::default() };
        for file in project.files() {
            let in_file =
                file.graphs().iter().map(|cfg| marks.find(project, cfg, &index)).collect();
            marks.effects.push(in_file);
        }
        marks
    }

    /// All marks on the effects of `cfg`.
    #[inline]
    pub fn within(&self, cfg: &Cfg) -> &[Marked] {
        let file = cfg.calls.as_ref().and_then(|calls| self.effects.get(calls.file.index()));
        file.and_then(|file| file.get(cfg.function_id().index())).map_or(&[], Vec::as_slice)
    }

    /// The marks on what `effect` calls or gives.
    #[inline]
    pub fn on(&self, cfg: &Cfg, effect: Effect) -> &[Marked] {
        let all @ [_, ..] = self.within(cfg) else { return &[] };
        let first = all.partition_point(|marked| Some(marked.result) < effect.result());
        let count = all[first..].partition_point(|marked| Some(marked.result) == effect.result());
        &all[first..first + count]
    }

    /// The mark on a parameter of a function that is handed to a library, as a web handler is.
    pub fn on_parameter(&self, cfg: &Cfg, parameter: VariableId) -> Option<&Marked> {
        self.parameters.get(&(cfg.calls.as_ref()?.file, parameter))
    }

    fn find(&mut self, project: &Project, cfg: &Cfg, index: &Index) -> Vec<Marked> {
        let mut found = Vec::new();
        for effect in cfg.all_effects() {
            let (call, Some(result)) = (cfg.call(effect), effect.result()) else { continue };
            let is_call = matches!(effect.action, Action::Call { args: [_, ..], .. });
            for (name, mark) in index.marks_on(project, cfg, effect) {
                let mut marked = Marked {
                    purpose: mark.purpose,
                    kind: mark.kind.clone(),
                    name: name.into(),
                    arguments: arguments(call, &mark.arguments).cloned().collect(),
                    condition: arguments(call, mark.condition.as_slice())
                        .next()
                        .filter(|_| mark.condition.is_some())
                        .cloned(),
                    result,
                };
                if let Some(first) = mark.first_parameter {
                    let handlers = std::mem::take(&mut marked.arguments);
                    for held in handlers.iter().flat_map(|handler| cfg.held(handler)) {
                        if let &Held::Function(file, function) = held {
                            let parameters = &project.files()[file.index()].graphs()
                                [function.index()]
                            .function()
                            .parameters;
                            self.parameters.extend(
                                parameters
                                    .iter()
                                    .skip(first)
                                    .map(|&id| ((file, id), marked.clone())),
                            );
                        }
                    }
                } else if (is_call || mark.purpose == Purpose::Source)
                    && marked.condition.is_some() == mark.condition.is_some()
                {
                    found.push(marked);
                }
            }
        }
        found.sort_by_key(|marked| marked.result);
        found
    }
}

impl<'m> Index<'m> {
    fn marks_on(&self, project: &Project, cfg: &Cfg, effect: Effect) -> Vec<(&'m str, &'m Mark)> {
        let mut found = Vec::new();
        let mut look_up = |table: &FxHashMap<&'m str, Vec<&'m Mark>>, name: &str| {
            if let Some((&name, marks)) = table.get_key_value(name) {
                found.extend(marks.iter().map(|&mark| (name, mark)));
            }
        };
        let (call, result) = (cfg.call(effect), effect.result().map(Operand::Temp));
        let subject = match (effect.action, &result) {
            (Action::Call { args: [callee, ..], .. }, _) => callee,
            (Action::Read { .. }, Some(result)) => result,
            (Action::Heap(_), Some(result)) if cfg.field(effect).is_some() => result,
            _ => return found,
        };
        for held in cfg.held(subject) {
            if let Held::Library(name) = held {
                look_up(&self.qualified, name);
            }
        }
        call.library().for_each(|name| look_up(&self.qualified, name));
        let here = cfg
            .calls
            .iter()
            .flat_map(|calls| call.callees().iter().map(|&callee| (calls.file, callee)));
        for (file, function) in here.chain(call.elsewhere().iter().copied()) {
            let callee = &project.files()[file.index()].graphs()[function.index()];
            if function != FunctionId::MAIN
                && self.last_parts.contains(last_part(&callee.function().name))
            {
                qualified_names(callee).iter().for_each(|name| look_up(&self.qualified, name));
                look_up(&self.spelt, &callee.function().dotted_name());
            }
        }
        if spelling(cfg, subject).next().is_some_and(|last| self.last_parts.contains(last)) {
            let mut name = String::new();
            for part in spelling(cfg, subject) {
                name = if name.is_empty() { part.to_owned() } else { format!("{part}.{name}") };
                if call.may_run_unknown() {
                    look_up(&self.endings, &name);
                }
            }
            look_up(&self.spelt, &name);
        }
        found.sort_by_key(|&(name, mark)| (name, std::ptr::from_ref(mark)));
        found.dedup_by(|a, b| std::ptr::eq(a.1, b.1));
        found
    }
}

fn last_part(name: &str) -> &str {
    name.rsplit(['.', ':']).next().unwrap_or(name)
}

/// The names in `a.b.c`, from the last.
fn spelling<'a>(cfg: &'a Cfg, operand: &'a Operand) -> impl Iterator<Item = &'a str> {
    let step = |operand: &Operand| match (operand, cfg.maker(operand)) {
        (&Operand::Syntax(name), _) => {
            cfg.program().tree().symbol(name).map(|_| (cfg.program().tree().name(name), None))
        }
        (_, Some(Effect { action: Action::Read { name, .. }, .. })) => {
            Some((cfg.program().tree().name(name), None))
        }
        (_, maker) => cfg.field(maker?).and_then(|field| Some((field.name?, Some(field.object)))),
    };
    std::iter::successors(step(operand), move |(_, object)| step((*object)?))
        .take(16)
        .map(|(name, _)| name)
}

/// What the function of `cfg` is called in each of the modules that its file may be, such as
/// `text.escape` and `app.text.escape`. A table that only stands for its module is left out too.
fn qualified_names(cfg: &Cfg) -> Vec<String> {
    let path = Path::new(cfg.program().source().name()).with_extension("");
    let (name, mut names) = (cfg.function().dotted_name(), Vec::new());
    let folders: Vec<_> = path.iter().filter_map(|part| part.to_str()).collect();
    let index_stem = cfg.program().conventions().index_stem;
    let is_index = folders.last().is_some_and(|&stem| Some(stem) == index_stem);
    let folders = &folders[..folders.len() - usize::from(is_index)];
    for module in (0..folders.len()).map(|first| folders[first..].join(".")) {
        names.push(format!("{module}.{name}"));
        names.extend(name.split_once('.').map(|(_, rest)| format!("{module}.{rest}")));
    }
    names
}

/// The arguments that `roots` mean. With none, that is all. `self=` is the object of a method.
fn arguments<'a>(call: Call<'a>, roots: &[Root]) -> impl Iterator<Item = &'a Operand> {
    let is_receiver = |root: &Root| matches!(root, Root::Named(name) if &**name == "self");
    let receiver = roots.iter().any(is_receiver).then(|| call.method()).flatten();
    let mut position = 0;
    let passed = call.arguments().filter_map(move |(name, argument)| {
        let at = position;
        position += usize::from(name.is_none());
        let is_meant = |root: &Root| match (root, name) {
            (&Root::Position(wanted), None) => {
                wanted == at || (at < wanted && call.is_spread(argument))
            }
            (&Root::From(first), None) => first <= at || call.is_spread(argument),
            (Root::Named(wanted), Some(name)) => **wanted == *name,
            (Root::AnyNamed, Some(_)) => true,
            _ => false,
        };
        (roots.is_empty() || roots.iter().any(is_meant)).then_some(argument)
    });
    receiver.map(|method| method.object).into_iter().chain(passed)
}
