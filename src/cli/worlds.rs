//! What a command assumes of the code outside a project: the world, and the user's models.

use rustc_hash::FxHashMap;
use semflow_derive::{Errors, Language};
use semflow_framework::calls::{Surroundings, World};
use semflow_framework::models::Models;
use semflow_framework::pass::Pass;

use super::members::{Group, has_imports};
use super::project::Project;
use super::{Stop, languages};

pub(super) struct Worlds<'a> {
    pub world: World,
    /// The rules that keep to the open world although others have closed it.
    open_rules: Vec<&'static str>,
    /// By language: what is around a file that is linked alone.
    alone: FxHashMap<&'a str, Surroundings>,
}

impl<'a> Worlds<'a> {
    /// The world is the one that the user has `asked` for, or else the one that `pass` takes with
    /// these `rules`. Reads the models that the settings name; `used` are the languages of the files.
    pub fn new(
        project: &Project,
        asked: Option<World>,
        (pass, rules): (Option<&dyn Pass>, &[&'static str]),
        used: impl Iterator<Item = &'a Language>,
    ) -> Result<Self, Stop> {
        let world_of = |rules: &[&str]| pass.map_or(World::Open, |pass| pass.world(rules));
        let (preferred, mut open_rules) = (world_of(rules), Vec::new());
        let world = asked.unwrap_or(preferred);
        if asked.is_none() && world == World::Closed {
            open_rules.extend(rules.iter().filter(|rule| world_of(&[rule]) == World::Open));
        }
        // What would rather have the closed world needs all that the open one can say of callees.
        let wants_all_callees =
            pass.is_none_or(Pass::wants_all_callees) || preferred == World::Closed;
        let mut models = FxHashMap::<&str, Models>::default();
        for language in &project.config.languages {
            for path in &language.models {
                let source = languages::read(path)?;
                let parsed = Models::parse(&source)
                    .map_err(|mistakes| Stop::Mistakes(Errors::new(&source, mistakes)))?;
                models.entry(&language.name).or_default().extend(parsed);
            }
        }
        let mut alone = FxHashMap::default();
        for language in used {
            alone.entry(language.name()).or_insert_with(|| {
                let mut surroundings = Surroundings::default();
                // A file that others can import is not the whole program.
                surroundings.world = if has_imports(language) { World::Open } else { world };
                surroundings.skips_modules = !wants_all_callees;
                surroundings.models = models.remove(language.name()).unwrap_or_default();
                surroundings
            });
        }
        Ok(Worlds { world, open_rules, alone })
    }

    /// Those of `rules` that are run on each file alone, and those that are run on the project.
    pub fn split(&self, rules: &[&'static str]) -> (Vec<&'static str>, Vec<&'static str>) {
        rules.iter().partition(|rule| self.open_rules.contains(rule))
    }

    pub fn of_file_alone(&self, language: &Language) -> &Surroundings {
        &self.alone[language.name()]
    }

    pub fn of_project(&self, group: &Group) -> Surroundings {
        let mut surroundings = Surroundings::default();
        surroundings.world = self.world;
        surroundings.roots = group.roots.clone();
        surroundings.models = self.of_file_alone(group.language).models.clone();
        surroundings
    }
}
