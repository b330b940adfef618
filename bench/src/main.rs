//! Measures `analyze` beside its peer, and prints the tables of `docs/performance.md`.
//!
//! `semflow-bench ANALYZE XTASK` measures. It starts itself as `semflow-bench oxc FILE` for the
//! peer, and as `semflow-bench write KIND SIZE FILE` for a workload: a child starts with the peak
//! memory of its parent, so the parent must stay small.
//!
//! If `BENCH_ROWS` is set, only the rows whose names contain it are measured.

mod extreme;
mod measure;
mod objects;
mod table;
mod workload;

use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use extreme::Extreme;
use measure::side_by_side;
use objects::Heap;
use table::Tables;
use workload::Shape;

const PIP_PACKAGES: [&str; 2] = ["django==5.2.20", "ty==1.5.0"];

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["oxc", file] => oxc(file),
        ["write", kind, size, file] => write(kind, size.parse()?, Path::new(file)),
        [analyze, xtask] => Bench {
            analyze: analyze.into(),
            xtask: xtask.into(),
            folder: tempfile::tempdir()?,
            tables: Tables::of_rows_with(&std::env::var("BENCH_ROWS").unwrap_or_default()),
        }
        .run(),
        _ => bail!("run this with `cargo xtask bench`"),
    }
}

fn write(kind: &str, size: usize, file: &Path) -> Result<()> {
    let is_named = |variant: &dyn Debug| format!("{variant:?}").eq_ignore_ascii_case(kind);
    if let Some(extreme) = Extreme::ALL.into_iter().find(|extreme| is_named(extreme)) {
        return Ok(std::fs::write(file, extreme.program(size))?);
    }
    if let Some(heap) = Heap::ALL.into_iter().find(|heap| is_named(heap)) {
        return heap.write(size, file);
    }
    let shape = Shape::ALL.into_iter().find(|shape| is_named(shape)).context("no such workload")?;
    let program = workload::program(shape, size);
    std::fs::write(file.with_extension("js"), workload::javascript_twin(&program))?;
    Ok(std::fs::write(file, program)?)
}

/// The peer: parsing, scopes and a control-flow graph.
fn oxc(file: &str) -> Result<()> {
    // Status 1 counts as success here, as it does for `check`, so every failure is a panic.
    let (text, allocator) = (
        std::fs::read_to_string(file).expect("the twin was written"),
        oxc_allocator::Allocator::default(),
    );
    let parsed = oxc_parser::Parser::new(&allocator, &text, oxc_span::SourceType::cjs()).parse();
    assert!(parsed.diagnostics.is_empty(), "oxc rejects {file}");
    let built = oxc_semantic::SemanticBuilder::new().with_cfg(true).build(&parsed.program);
    println!("{}", built.semantic.cfg().expect("a graph was asked for").graph().node_count());
    Ok(())
}

struct Bench {
    analyze: PathBuf,
    xtask: PathBuf,
    folder: tempfile::TempDir,
    tables: Tables,
}

impl Bench {
    fn run(&self) -> Result<()> {
        let ratios = |first| [first, "Ours", "Beside", "Time", "Memory", "Target"];
        self.tables.start(&ratios("Work"));
        self.beside_the_peer()?;
        self.modes()?;
        self.threads_and_start()?;
        self.extremes_and_output()?;
        self.django()?;
        self.tables.start(&ratios("100,000 lines beside 10,000"));
        self.scaling()?;
        self.tables.start(&ratios("Ten times as many, in the closed world"));
        self.objects()?;
        self.tables.start(&["Work", "Measured"]);
        self.regen_run_and_data()?;
        self.tables.finish()
    }

    fn beside_the_peer(&self) -> Result<()> {
        for (lines, name) in [(100_000, "100,000"), (1_000_000, "1,000,000")] {
            let rows = [
                (format!("`stmt` graphs, {name} lines, beside oxc"), "0.75"),
                (format!("`constprop --calls opaque`, {name} lines, beside oxc"), "1.3"),
                (format!("`constprop`, {name} lines, beside oxc"), "2, 1.2"),
                ("the same, writing JSON".to_owned(), "3, 2"),
            ];
            if !rows.iter().any(|row| self.tables.wants(&row.0)) {
                continue;
            }
            let file = self.workload(Shape::Functions, lines)?;
            let mut peer = Command::new(std::env::current_exe()?);
            peer.arg("oxc").arg(file.with_extension("js"));
            let ours = |args: &str| self.analyze(&format!("{args} --jobs 1"), &file);
            let commands = [
                peer,
                ours("cfg --graph stmt --format summary"),
                ours("constprop --calls opaque --format summary"),
                ours("constprop --format summary"),
                ours("constprop --format json"),
            ];
            let [peer, costs @ ..] = side_by_side(7, commands)?;
            for ((work, target), cost) in rows.iter().zip(costs) {
                self.tables.ratio(work, [cost, peer], target);
            }
        }
        Ok(())
    }

    fn modes(&self) -> Result<()> {
        let graphs = |mode, lines| -> Result<_> {
            let file = self.workload(Shape::Functions, lines)?;
            Ok(self.analyze(&format!("cfg --jobs 1 --format summary --mode {mode}"), &file))
        };
        self.tables.compare(
            "interpreted `expr` graphs beside compiled, 100,000 lines",
            "30",
            5,
            || Ok([graphs("interpreted", 100_000)?, graphs("compiled", 100_000)?]),
        )?;
        self.tables.compare("interpreted, 100,000 lines beside 10,000", "12, 12", 5, || {
            Ok([graphs("interpreted", 100_000)?, graphs("interpreted", 10_000)?])
        })
    }

    fn threads_and_start(&self) -> Result<()> {
        self.tables.compare(
            "200 files of 2,000 lines, one thread beside two",
            "at least 1.7",
            9,
            || {
                let (many, one) =
                    (self.folder.path().join("many"), self.workload(Shape::Functions, 2_000)?);
                std::fs::create_dir(&many)?;
                for number in 0..200 {
                    std::fs::copy(&one, many.join(format!("{number}.ms")))?;
                }
                Ok([1, 2].map(|jobs| {
                    self.analyze(&format!("constprop --format json --jobs {jobs}"), &many)
                }))
            },
        )?;
        self.tables.compare("`constprop` on ten lines beside `--version`", "5 ms more", 201, || {
            let tiny = self.folder.path().join("tiny.ms");
            std::fs::write(&tiny, "x = 6 * 7;\nif (x > 1) { print(x); }\n".repeat(5))?;
            let mut version = Command::new(&self.analyze);
            version.arg("--version");
            Ok([self.analyze("constprop", &tiny), version])
        })
    }

    fn extremes_and_output(&self) -> Result<()> {
        let on = |args: &str, file: &Path| self.analyze(&format!("{args} --jobs 1"), file);
        self.tables.compare("`parens` on 3,000 live flags, beside `constprop`", "25", 7, || {
            let file = self.extreme(Extreme::Flags, 3_000)?;
            Ok([on("parens", &file), on("constprop", &file)])
        })?;
        self.tables.compare(
            "100,000 findings with far labels as text, beside 10,000",
            "12, 12",
            5,
            || {
                let files =
                    [self.extreme(Extreme::Reads, 100_000)?, self.extreme(Extreme::Reads, 10_000)?];
                Ok(files.map(|file| on("check", &file)))
            },
        )?;
        self.tables.compare("32,000 `luacheck:` comments, beside 3,200", "12, 12", 5, || {
            let files =
                [self.extreme(Extreme::Comments, 32_000)?, self.extreme(Extreme::Comments, 3_200)?];
            Ok(files.map(|file| on("check", &file)))
        })?;
        self.tables.compare("100,000 findings as SARIF, beside JSON", "3, 1.5", 5, || {
            let file = self.extreme(Extreme::Reads, 100_000)?;
            Ok([on("check --format sarif", &file), on("check --format json", &file)])
        })?;
        for format in ["text", "json"] {
            let work = format!("`cfg` as `{format}`, 100,000 lines, beside `summary`");
            self.tables.compare(&work, "any, 1.5", 5, || {
                let file = self.workload(Shape::Functions, 100_000)?;
                Ok([format, "summary"].map(|chosen| on(&format!("cfg --format {chosen}"), &file)))
            })?;
        }
        Ok(())
    }

    fn scaling(&self) -> Result<()> {
        for shape in Shape::ALL {
            for pass in ["cfg", "constprop", "check"] {
                self.tables.compare(&format!("`{pass}`, {shape:?}"), "12, 12", 7, || {
                    let files = [self.workload(shape, 100_000)?, self.workload(shape, 10_000)?];
                    Ok(files
                        .map(|file| self.analyze(&format!("{pass} --jobs 1 --format json"), &file)))
                })?;
            }
        }
        Ok(())
    }

    fn objects(&self) -> Result<()> {
        for heap in Heap::ALL {
            let (small, what, extension) = heap.small();
            for pass in ["constprop", "calls"] {
                let work = format!("`{pass}`, {} {what} beside {small}", 10 * small);
                self.tables.compare(&work, "13, 13", 5, || {
                    let written = |size| self.written(&format!("{heap:?}"), size, extension);
                    let args = format!("{pass} --world closed --jobs 1 --format json");
                    Ok([written(10 * small)?, written(small)?]
                        .map(|path| self.analyze(&args, &path)))
                })?;
            }
        }
        Ok(())
    }

    fn django(&self) -> Result<()> {
        let folder = self.folder.path().join("pip");
        let ours = |args: &str| -> Result<_> {
            let mut pip = Command::new("python3");
            pip.args(["-m", "pip", "install", "--quiet", "--no-compile", "--target"]).arg(&folder);
            ensure!(
                folder.exists() || pip.args(PIP_PACKAGES).status()?.success(),
                "pip cannot install {PIP_PACKAGES:?}"
            );
            Ok(self.analyze(&format!("{args} --format json"), &folder.join("django")))
        };
        for (command, target) in [("calls --world closed", "0.5, 2"), ("taint", "1")] {
            let work = format!("`{command}` on Django, beside `ty check`");
            self.tables.compare(&work, target, 5, || {
                let mut ty = Command::new(folder.join("bin/ty"));
                ty.args(["check", "--output-format", "concise", "django"]).current_dir(&folder);
                ty.env("TY_MAX_PARALLELISM", "1");
                Ok([ours(&format!("{command} --jobs 1"))?, ty])
            })?;
        }
        let work = "`calls --world closed` on Django, one thread beside two";
        self.tables.compare(work, "at least 1.5", 5, || {
            Ok([ours("calls --world closed --jobs 1")?, ours("calls --world closed --jobs 2")?])
        })
    }

    fn regen_run_and_data(&self) -> Result<()> {
        const STEPS: f64 = 20e6;
        self.tables.measure(
            "`regen` of all languages",
            |cost| format!("{:.2} s", cost.seconds),
            || {
                let mut regen = Command::new(&self.xtask);
                regen.args(["regen", "--check"]);
                Ok(regen)
            },
        )?;
        let file = self.folder.path().join("spin.ms");
        std::fs::write(
            &file,
            "fib = fun(n) { if (n < 2) { return n; } return fib(n - 1) + fib(n - 2); }; while (true) { fib(5); }",
        )?;
        for (machine, steps) in [("am", STEPS), ("pam", STEPS), ("sos", STEPS / 20.0)] {
            self.tables.measure(
                &format!("`run --machine {machine}`"),
                |cost| format!("{:.1} million steps a second", steps / cost.seconds / 1e6),
                || Ok(self.analyze(&format!("run --machine {machine} --max-steps {steps}"), &file)),
            )?;
        }
        self.tables.measure(
            "`check` on a Lua table of a million numbers",
            |cost| format!("{cost}; the target is 150 MB"),
            || Ok(self.analyze("check --jobs 1", &self.extreme(Extreme::Numbers, 1_000_000)?)),
        )
    }

    fn workload(&self, shape: Shape, lines: usize) -> Result<PathBuf> {
        self.written(&format!("{shape:?}"), lines, "ms")
    }

    fn extreme(&self, extreme: Extreme, count: usize) -> Result<PathBuf> {
        self.written(&format!("{extreme:?}"), count, extreme.extension())
    }

    fn written(&self, kind: &str, size: usize, extension: &str) -> Result<PathBuf> {
        let file = self.folder.path().join(format!("{kind}-{size}.{extension}"));
        let mut write = Command::new(std::env::current_exe()?);
        write.args(["write", kind, &size.to_string()]).arg(&file);
        ensure!(file.exists() || write.status()?.success());
        Ok(file)
    }

    fn analyze(&self, args: &str, path: &Path) -> Command {
        let mut command = Command::new(&self.analyze);
        command.args(args.split(' ')).arg(path);
        command
    }
}
