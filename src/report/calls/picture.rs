//! One picture for each project. A dashed arrow leads to or from code outside it.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use semflow_framework::calls::FileId;
use semflow_framework::cfg::Cfg;
use semflow_framework::names::FunctionId;
use semflow_framework::pass::Report;

use super::{Callee, Calls, title, wanted};
use crate::report::node::{Line, LineKind, Node, NodeKind, shorten};
use crate::report::picture::{Arrow, ArrowKind, Describe, LONGEST_TEXT, Picture};
use crate::report::{Analysed, Caveat, Format, count};

/// The most characters in a line of a box, and in the path beside its name.
const WIDTH: usize = 44;
const PATH_WIDTH: usize = 28;

pub(crate) struct CallsPictures(pub Describe);

/// What a box stands for, in the order of the boxes.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    Function { path: String, function: FunctionId },
    Library(String),
    Unknown,
}

/// The boxes and arrows of one file, or of a project.
#[derive(Default)]
pub(crate) struct Part {
    /// The path of the project's first file.
    project: String,
    /// Each has its name and then its summary.
    boxes: BTreeMap<Subject, Vec<String>>,
    arrows: BTreeSet<(Subject, Subject)>,
}

impl Format for CallsPictures {
    type Function = ();
    type File = Part;

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(&self, analysed: &Analysed, _: Vec<()>, _: &mut dyn Write) -> io::Result<Part> {
        let project = analysed.calls.map(|calls| calls.path(FileId::new(0)).to_owned());
        let mut part = Part { project: project.unwrap_or_default(), ..Part::default() };
        wanted(analysed).for_each(|(calls, cfg)| part.add_calls(calls, cfg));
        Ok(part)
    }

    fn finish(&self, files: Vec<Part>, out: &mut dyn Write) -> io::Result<Caveat> {
        let (mut projects, mut indices) = (Vec::<Part>::new(), BTreeMap::new());
        for part in files {
            let index = *indices.entry(part.project.clone()).or_insert(projects.len());
            match projects.get_mut(index) {
                Some(whole) => {
                    whole.boxes.extend(part.boxes);
                    whole.arrows.extend(part.arrows);
                }
                None => projects.push(part),
            }
        }
        let caveat = self.0(&Vec::from_iter(projects.iter().filter_map(Part::picture)), out)?;
        let advice = "`--function NAME --depth N` draws a part of the call graph";
        Ok(caveat.map(|caveat| format!("{caveat}\nnote: {advice}")))
    }
}

impl Part {
    fn add_calls<'a>(&mut self, calls: Calls<'a>, cfg: &'a Cfg<'a>) {
        let id = cfg.function_id();
        let caller = self.function(calls, (calls.file, id));
        for site in calls.sites(cfg) {
            for &callee in site.callees.iter().filter(|&&own| calls.shows(id, Some(own))) {
                let callee = self.function(calls, callee);
                self.arrows.insert((caller.clone(), callee));
            }
            if !calls.shows(id, None) {
                continue;
            }
            // In a whole project, nearly every function would have an arrow to the same few.
            let library = if calls.focus.is_some() { &site.library[..] } else { &[] };
            let unknown = (site.may_run_unknown && library.is_empty()).then_some(None);
            for name in library.iter().copied().map(Some).chain(unknown) {
                let callee = self.outside(name);
                self.arrows.insert((caller.clone(), callee));
            }
        }
        // With a depth, the box says that it escapes. Arrows would join the ends of all chains.
        if calls.focus.is_none() && calls.graph(calls.file).escapes(id) {
            let unknown = self.outside(None);
            self.arrows.insert((unknown, caller));
        }
    }

    fn function(&mut self, calls: Calls, (file, function): Callee) -> Subject {
        let subject = Subject::Function { path: calls.path(file).to_owned(), function };
        self.boxes.entry(subject.clone()).or_insert_with(|| {
            let title = title(calls.graph(file).program(), function);
            std::iter::once(title).chain(calls.summary((file, function))).collect()
        });
        subject
    }

    /// The library's function `name`, or unknown code.
    fn outside(&mut self, name: Option<&str>) -> Subject {
        let subject = name.map_or(Subject::Unknown, |name| Subject::Library(name.to_owned()));
        self.boxes
            .entry(subject.clone())
            .or_insert_with(|| vec![name.unwrap_or("unknown code").into()]);
        subject
    }

    fn picture(&self) -> Option<Picture> {
        let paths: BTreeSet<_> = self.boxes.keys().filter_map(Subject::path).collect();
        let title = match paths.len() {
            0 | 1 => shorten(paths.first()?, LONGEST_TEXT),
            files => count(files, "file"),
        };
        let node = |(subject, texts): (&Subject, &Vec<String>)| {
            let kinds = std::iter::once(LineKind::Code).chain(std::iter::repeat(LineKind::Effect));
            let line = |(kind, text): (_, &String)| Line { kind, text: shorten(text, WIDTH) };
            Node {
                kind: match subject {
                    Subject::Function { function: FunctionId::MAIN, .. } => NodeKind::Entry,
                    Subject::Function { .. } => NodeKind::Plain,
                    Subject::Library(_) | Subject::Unknown => NodeKind::Exit,
                },
                heading: subject.path().filter(|_| paths.len() > 1).map(tail).unwrap_or_default(),
                lines: kinds.zip(texts).map(line).collect(),
            }
        };
        let subjects: Vec<_> = self.boxes.keys().collect();
        let index = |subject| subjects.partition_point(|&own| own < subject);
        let arrows = self.arrows.iter().map(|(from, to)| Arrow {
            from: index(from),
            to: index(to),
            label: String::new(),
            kind: if from.path().and(to.path()).is_some() {
                ArrowKind::Plain
            } else {
                ArrowKind::Jump
            },
        });
        Some(Picture {
            title,
            arrows: arrows.collect(),
            nodes: self.boxes.iter().map(node).collect(),
        })
    }
}

impl Subject {
    fn path(&self) -> Option<&str> {
        match self {
            Subject::Function { path, .. } => Some(path),
            Subject::Library(_) | Subject::Unknown => None,
        }
    }
}

/// The end of `path`, which says more than its start.
fn tail(path: &str) -> String {
    let backward: String = path.chars().rev().collect();
    shorten(&backward, PATH_WIDTH).chars().rev().collect()
}
