//! Modules, their variables, and imports.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::calls::CallId;
use super::keys::{Key, Name};
use super::layout::Files;
use super::linker::{Linker, Postponed};
use super::network::{Literal, Marks, NIL, Place, Source, UNKNOWN};
use super::objects::Kind;
use crate::cfg::Temp;
use crate::conventions::Special;
use crate::id::define_id;
use crate::links::{FieldId, FileId, FrameId, ObjectId};
use crate::models::Step;
use crate::names::{FunctionId, VariableId};
use crate::signature::{Operator, Primitive};
use crate::{Constant, limits};

define_id! {
    /// Names a [`Module`]. The first are those of the files, in order.
    ModuleId
}

struct Module {
    object: ObjectId,
    /// The folder that it is, if it is no file.
    folder: Option<PathBuf>,
    /// The modules whose names it takes over.
    stars: Vec<ObjectId>,
}

#[derive(Default)]
pub(super) struct Modules {
    all: Vec<Module>,
    by_folder: FxHashMap<PathBuf, ModuleId>,
    /// It is made when the first import needs it.
    files: Option<Files>,
    /// Whether other code may replace any name.
    pub is_open: bool,
    /// The fields that a field may get its value from, by an import of all names or from a fallback.
    pub taken_from: FxHashMap<FieldId, SmallVec<[FieldId; 2]>>,
    /// By plain frame: the functions that are written directly inside its own.
    pub children: Vec<Vec<FunctionId>>,
    /// The variables that an effect is given by name, so that no read shows where their values go.
    pub named_unread: Vec<Place>,
    /// The variables that are read as builtins unless something binds them.
    is_completed: fixedbitset::FixedBitSet,
}

impl<'a> Linker<'a> {
    pub fn add_modules(&mut self) {
        self.library_root();
        let (mut shared, mut apart) = (None, Vec::new());
        for (file, graphs) in self.graphs.iter().enumerate() {
            let (id, shares) = (ModuleId::new(file), self.conventions.shares_globals);
            let (tree, names) = (graphs[0].program().tree(), graphs[0].program().names());
            let is_apart = shares && (self.conventions.has_own_globals)(tree, names);
            let object = match shares && !is_apart {
                true => *shared.get_or_insert_with(|| self.add_object(Kind::Module(id))),
                false => self.add_object(Kind::Module(id)),
            };
            apart.extend(is_apart.then_some(id));
            self.modules.all.push(Module { object, folder: None, stars: Vec::new() });
        }
        // Such a file mostly still sees the shared globals, but that is only a guess.
        for module in apart {
            shared.into_iter().for_each(|shared| self.take_all(module, shared));
            self.open_all();
        }
        self.modules.children = vec![Vec::new(); self.frames.len()];
        for frame in &self.frames {
            if let Some(parent) = frame.parent {
                self.modules.children[parent.index()].push(frame.function);
            }
        }
    }

    pub fn module_of(&self, frame: FrameId) -> ObjectId {
        self.modules.all[self.frames[frame.index()].file.index()].object
    }

    /// Lets other code reach every module, and replace any name in it or in a library.
    pub fn open_all(&mut self) {
        if !std::mem::replace(&mut self.modules.is_open, true) {
            (0..self.modules.all.len()).for_each(|module| self.open(module));
            self.expose_libraries();
        }
    }

    fn open(&mut self, module: usize) {
        self.escape(self.modules.all[module].object);
        if self.graphs.get(module).is_some_and(|file| file[0].program().names().is_open()) {
            self.network.leak(self.frames[self.firsts[module].index()].results);
        }
    }

    /// A file that could not be read may do anything to the modules that it names, or to all if even its
    /// text is missing.
    pub fn open_to_unread(&mut self) {
        for source in &self.surroundings.unread {
            if source.text().is_empty() {
                self.open_all();
            } else if self.conventions.shares_globals {
                self.escape(self.modules.all[0].object);
            }
            let is_word = |character: char| character.is_alphanumeric() || "_-".contains(character);
            source
                .text()
                .split(|character| !is_word(character))
                .for_each(|word| self.open_namesakes(word));
        }
    }

    fn open_namesakes(&mut self, name: &str) {
        for file in self.files().called(name).to_vec() {
            self.open(file.index());
        }
    }

    /// Unknown code that has a package has the modules in it too.
    pub fn escape_parts(&mut self, module: ModuleId) {
        if !self.modules.is_open && self.graphs.len() > 1 {
            let path = self.path(module);
            let (find_part, files) = (self.conventions.find_part, self.files());
            let parts = files.names_below(&path).filter_map(|name| find_part(files, &path, name));
            for part in parts.collect::<Vec<_>>() {
                self.module_at(&part).into_iter().for_each(|part| self.escape(part));
            }
        }
    }

    fn files(&mut self) -> &Files {
        self.modules.files.get_or_insert_with(|| Files::new(self.graphs, self.surroundings))
    }

    fn path(&mut self, module: ModuleId) -> PathBuf {
        let folder = self.modules.all[module.index()].folder.clone();
        folder.unwrap_or_else(|| self.files().path(FileId::new(module.index())).to_owned())
    }

    /// The module at `path`, unless that is a file which could not be read.
    fn module_at(&mut self, path: &Path) -> Option<ObjectId> {
        if let Some(file) = self.files().find(path) {
            return file.map(|file| self.modules.all[file.index()].object);
        }
        let next = ModuleId::new(self.modules.all.len());
        let id = *self.modules.by_folder.entry(path.to_owned()).or_insert(next);
        if id == next {
            let object = self.add_object(Kind::Module(id));
            self.modules.all.push(Module {
                object,
                folder: Some(path.to_owned()),
                stars: Vec::new(),
            });
            if self.modules.is_open {
                self.escape(object);
            }
        }
        Some(self.modules.all[id.index()].object)
    }

    fn find_module(&mut self, frame: FrameId, name: &str) -> Option<PathBuf> {
        let (find, file) = (self.conventions.find_module, self.frames[frame.index()].file);
        let files = self.files();
        find(files, files.path(file), name)
    }

    /// The place of the library's module `name`. The program may find one of our files under that
    /// name by means that are not followed, so those with a like name escape.
    fn import_from_library(&mut self, name: &'a str) -> Place {
        self.open_namesakes(name.rsplit(['.', '/']).next().unwrap_or(name));
        let (mut object, mut place) = (self.library_root(), UNKNOWN);
        for part in name.split('.').take_while(|part| !part.is_empty()) {
            let part = self.keys.name(part);
            let field = self.read_slot(object, Key::Attribute(part));
            place = self.place(field);
            let is_name = |other: &&ObjectId| matches!(self.kind(**other), Kind::Library(_));
            let Some(&found) = self.network.objects(place).iter().find(is_name) else { break };
            object = found;
        }
        place
    }

    pub fn import(
        &mut self,
        frame: FrameId,
        effect: Temp,
        name: &'a str,
        takes_all: bool,
    ) -> Place {
        if self.skips_modules() {
            return UNKNOWN;
        }
        let path = self.find_module(frame, name);
        let file = path.as_ref().and_then(|path| self.files().find(path)).flatten();
        let main = file.map(|file| self.firsts[file.index()]);
        if path.is_some() {
            self.frames[frame.index()].found.imports.push((effect, main));
        }
        let module = path.as_ref().and_then(|path| self.module_at(path));
        if takes_all {
            let importer = self.module_of(frame);
            match module {
                Some(source) => {
                    self.take_all(ModuleId::new(self.frames[frame.index()].file.index()), source)
                }
                None => self.escape(importer),
            }
        }
        match (module, path) {
            (Some(module), _) => self.network.holding(module),
            (None, Some(_)) => UNKNOWN,
            (None, None) => self.import_from_library(name),
        }
    }

    /// A call that imports gives what the top level of the module gives.
    pub fn see_imported(&mut self, call: CallId, name: Place) {
        let call = &self.calls[call.index()];
        let (frame, site, results) = (call.frame, call.site, call.results);
        let text = match self.network.literal(name) {
            Some(Literal::Other(Constant::Text(text)))
                if self.network.marks(name) == Marks::LITERAL =>
            {
                std::str::from_utf8(text).ok()
            }
            _ => None,
        };
        let Some(text) = text else {
            self.open_all();
            return self.network.flow(UNKNOWN, results);
        };
        let given =
            match self.find_module(frame, text).map(|path| self.files().find(&path).flatten()) {
                Some(Some(file)) => {
                    let main = self.firsts[file.index()];
                    self.frames[frame.index()]
                        .found
                        .imports
                        .extend(site.map(|site| (site, Some(main))));
                    self.frames[main.index()].results
                }
                Some(None) => UNKNOWN,
                None => self.import_from_library(text),
            };
        self.network.flow(given, results);
    }

    fn take_all(&mut self, importer: ModuleId, source: ObjectId) {
        let module = &mut self.modules.all[importer.index()];
        if module.object != source && !module.stars.contains(&source) {
            module.stars.push(source);
            for field in self.objects[module.object.index()].slots.clone() {
                if self.slots[field.index()].is_read {
                    self.take(field, source);
                }
            }
        }
    }

    fn take(&mut self, field: FieldId, source: ObjectId) {
        let source = limits::with_stack(|| self.read_slot(source, self.slots[field.index()].key));
        self.modules.taken_from.entry(field).or_default().push(source);
        self.network.flow(self.place(source), self.place(field));
    }

    /// Gives the variable `name` of a module what it has without being assigned there.
    pub fn complete_name(&mut self, module: ModuleId, name: Name, field: FieldId) {
        for source in self.modules.all[module.index()].stars.clone() {
            self.take(field, source);
        }
        if !matches!(self.keys.special(name), Special::No) {
            self.network.flow(UNKNOWN, self.place(field));
            self.slots[field.index()].is_open = true;
        }
        if self.graphs.len() + self.surroundings.unread.len() > 1
            && !self.conventions.shares_globals
        {
            let (path, text) = (self.path(module), self.keys.text(name).into_owned());
            if let Some(part) = (self.conventions.find_part)(self.files(), &path, &text) {
                let part = self.module_at(&part).map_or(UNKNOWN, |part| self.network.holding(part));
                self.store_unseen(
                    self.modules.all[module.index()].object,
                    Key::Attribute(name),
                    part.into(),
                );
            }
        }
    }

    /// The fields that the external `variable` may be, as `frame` sees it. It writes the first.
    fn fields_of(
        &mut self,
        frame: FrameId,
        variable: VariableId,
        is_write: bool,
    ) -> SmallVec<[FieldId; 2]> {
        let program = self.cfg(frame).program();
        let (owner, text) =
            (program.names().variable(variable).owner, program.variable_name(variable));
        let (name, module) = (self.keys.name(text), self.module_of(frame));
        let model = self.model(text);
        if model.is_some_and(|steps| steps.contains(&Step::OpensAll)) {
            self.open_all();
        } else if model.is_some_and(|steps| steps.contains(&Step::Opens)) {
            self.escape(module);
        }
        let class = self.frames[self.around(frame, owner).index()].class;
        let mut objects: SmallVec<[_; 2]> = match class {
            _ if owner == FunctionId::MAIN => smallvec![module],
            Some(class) => smallvec![self.classes[class.index()].object, module],
            None => smallvec![],
        };
        objects.truncate(if is_write { 1 } else { 2 });
        let field = |object| match is_write {
            true => self.slot(object, Key::Attribute(name)),
            false => self.read_slot(object, Key::Attribute(name)),
        };
        let fields: SmallVec<[_; 2]> = objects.into_iter().map(field).collect();
        if let Some(&last) =
            fields.last().filter(|_| !is_write && (class.is_none() || model.is_some()))
        {
            self.modules.is_completed.grow(last.index() + 1);
            if !self.modules.is_completed.put(last.index()) {
                self.postponed.push(Postponed::Builtin { field: last, name });
            }
        }
        let externals = &mut self.frames[frame.index()].found.externals;
        if !fields.is_empty()
            && externals.last().is_none_or(|last| (last.0, last.2) != (variable, is_write))
        {
            externals.push((variable, fields.clone(), is_write));
        }
        fields
    }

    /// Whether `variable` is a module's, or one of a class that a module's variable will hold.
    fn is_skipped(&mut self, frame: FrameId, variable: VariableId) -> bool {
        let owner = self.cfg(frame).program().names().variable(variable).owner;
        self.skips_modules()
            && (owner == FunctionId::MAIN || self.is_skipped_class(self.around(frame, owner)))
    }

    /// Whether `frame` is the body of a class at the top level. If so, that escapes.
    fn is_skipped_class(&mut self, frame: FrameId) -> bool {
        let class = self.frames[frame.index()]
            .class
            .filter(|_| self.cfg(frame).function().parent == Some(FunctionId::MAIN));
        class.inspect(|class| self.escape(self.classes[class.index()].object)).is_some()
    }

    pub fn read_external(
        &mut self,
        frame: FrameId,
        variable: VariableId,
        primitive: Option<&Primitive>,
    ) -> Place {
        if self.is_skipped(frame, variable) {
            return UNKNOWN;
        }
        match self.fields_of(frame, variable, false)[..] {
            [] => self.variable(frame, variable),
            [only] => {
                if primitive.is_some_and(reads_nil) {
                    self.network.flow(NIL, self.place(only));
                }
                self.place(only)
            }
            ref several => {
                let place = self.network.add_place();
                several.iter().for_each(|&field| self.network.flow(self.place(field), place));
                place
            }
        }
    }

    pub fn write_external(&mut self, frame: FrameId, variable: VariableId, value: Source<'a>) {
        if self.is_skipped(frame, variable) {
            return self.network.leak(value);
        }
        match self.fields_of(frame, variable, true).first() {
            Some(field) => {
                let slot = &self.slots[field.index()];
                self.store(slot.object, slot.key, value);
            }
            None => self.network.flow(value, self.variable(frame, variable)),
        }
    }

    /// A name that nothing binds is a library's. So may be one that the library is known to have.
    pub fn settle_builtin(&mut self, field: FieldId, name: Name) {
        let is_bound =
            self.sources_of(field).iter().any(|source| self.slots[source.index()].is_stored);
        if !is_bound || self.model(&self.keys.text(name)).is_some() {
            let root = self.library_root();
            let builtin = self.read_slot(root, Key::Attribute(name));
            self.network.flow(self.place(builtin), self.place(field));
            self.slots[field.index()].is_open = true;
        }
    }

    /// `field`, and those that it may get its value from.
    pub fn sources_of(&self, field: FieldId) -> SmallVec<[FieldId; 4]> {
        let (mut sources, mut seen): (SmallVec<[_; 4]>, _) =
            (smallvec![field], rustc_hash::FxHashSet::default());
        for index in 0.. {
            let Some(source) = sources.get(index) else { break };
            let further = self.modules.taken_from.get(source).into_iter().flatten();
            sources.extend(further.filter(|&&other| other != field && seen.insert(other)).copied());
        }
        sources
    }
}

/// Whether a read by `primitive` of a variable that has no value gives nil.
fn reads_nil(primitive: &Primitive) -> bool {
    primitive.exits.is_empty() && !primitive.is(Operator::Strict)
}
