//! What a command assumes of the code outside a project: the world, and the user's models.

use rustc_hash::FxHashMap;
use semflow_derive::{Errors, Language};
use semflow_framework::calls::{Surroundings, World};
use semflow_framework::models::Models;

use super::members::{Group, has_imports};
use super::project::Project;
use super::{Stop, languages};

pub(super) struct Worlds<'a> {
    world: World,
    /// By language: what is around a file that is linked alone.
    alone: FxHashMap<&'a str, Surroundings>,
}

impl<'a> Worlds<'a> {
    /// Reads the models that the settings name. `used` are the languages of the files.
    pub fn new(
        project: &Project,
        world: World,
        wants_all_callees: bool,
        used: impl Iterator<Item = &'a Language>,
    ) -> Result<Self, Stop> {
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
        Ok(Worlds { world, alone })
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
