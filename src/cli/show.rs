//! The `show` command.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use semflow_derive::{Semantics, Stage};
use semflow_framework::abstraction::Detail;

use super::args::{self, Format};
use super::project::Project;
use super::{Status, Stop, languages, terminal};
use crate::GraphKind;
use crate::report::{self, Picture};

pub(super) fn of_file(path: &Path, args: &args::Show) -> Result<Status, Stop> {
    let semantics = Semantics::new(languages::read(path)?).map_err(Stop::Mistakes)?;
    languages::warn(&semantics);
    show(&semantics, args)
}

pub(super) fn of_language(project: &Project, args: &args::Show) -> Result<Status, Stop> {
    let missing = || Stop::Usage("`show` needs `--lang LANG` or `--semantics FILE`".to_owned());
    let semantics = project.languages.chosen().ok_or_else(missing)?.semantics();
    show(semantics.map_err(|errors| Stop::Mistakes(errors.clone()))?, args)
}

pub(super) fn tree(project: &Project, args: args::Show) -> Result<Status, Stop> {
    if args.stage != args::Stage::Tree {
        return Err(Stop::Usage("only `show tree` takes a program".to_owned()));
    } else if args.format != Format::Text || args.construct.is_some() {
        return Err(Stop::Usage("a tree is shown whole, and as text".to_owned()));
    }
    let files =
        args::Files { exclude: Vec::new(), force_exclude: false, paths: Vec::from_iter(args.path) };
    for input in project.inputs(&files)? {
        let (_, program) = input.load().map_err(Stop::Mistakes)?;
        let mut out = BufWriter::new(terminal::Stdout);
        report::tree(&program, &mut out)?;
        out.flush()?;
    }
    Ok(Status::Clean)
}

fn show(semantics: &Semantics, args: &args::Show) -> Result<Status, Stop> {
    let usage = |message: &str| Err(Stop::Usage(message.to_owned()));
    let construct = args.construct.as_deref();
    let stage = match (args.stage, args.graph) {
        (args::Stage::Tree, _) => return usage("`show tree` needs a program"),
        (args::Stage::Rules, _) => Stage::Rules,
        (args::Stage::Pam, _) => Stage::Phased,
        (args::Stage::Machine, _) => Stage::Machine,
        (args::Stage::Patterns, _) => Stage::Patterns,
        (_, GraphKind::Stmt) if !semantics.signature().has_statements() => {
            return usage("this semantics has no statements");
        }
        (_, GraphKind::Stmt) => Stage::Generator(Detail::Statements),
        (args::Stage::Generator, _) => Stage::Generator(Detail::Expressions),
    };
    if args.format == Format::Text {
        let text = semantics.show(stage, construct).map_err(Stop::Mistakes)?;
        terminal::Stdout.write_all(text.as_bytes())?;
        return Ok(Status::Clean);
    }
    if stage != Stage::Patterns {
        return usage("only patterns can be drawn");
    }
    let patterns = semantics.pattern_graphs(construct).map_err(Stop::Mistakes)?;
    draw(&patterns.iter().map(Picture::of_pattern).collect::<Vec<_>>(), args.format)?;
    Ok(Status::Clean)
}

fn draw(pictures: &[Picture], format: Format) -> io::Result<()> {
    let mut out = BufWriter::new(terminal::Stdout);
    let caveat = match format {
        Format::Mermaid => report::mermaid(pictures, &mut out)?,
        Format::Svg => report::drawn(pictures, &mut out)?,
        _ => report::dot(pictures, &mut out)?,
    };
    out.flush()?;
    caveat.iter().for_each(|note| terminal::note(note));
    Ok(())
}
