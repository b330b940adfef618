//! Expands a `.grammar` file into a random program. `docs/development.md` gives the format.

use fastrand::Rng;

/// Below this many holes, each hole takes its first form.
const DEEPEST: usize = 7;

struct Form {
    topic: &'static str,
    hole: &'static str,
    weight: usize,
    text: String,
}

pub struct Grammar(Vec<Form>);

impl Grammar {
    pub fn new(source: &'static str) -> Self {
        let (mut forms, mut topic) = (Vec::<Form>::new(), "");
        for line in source.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            if let Some(name) = line.strip_prefix('[') {
                topic = name.trim_end_matches(']');
            } else if let Some(more) = line.strip_prefix("    ") {
                let text = &mut forms.last_mut().expect("a form comes first").text;
                text.extend([if text.is_empty() { "" } else { "\n" }, more]);
            } else {
                let (head, texts) = line.split_once(':').expect("a form has a colon");
                let (hole, weight) = head.split_once('*').unwrap_or((head, "1"));
                let weight = weight.parse().expect("a weight is a number");
                let form = |text: &str| Form { topic, hole, weight, text: text.trim().to_owned() };
                forms.extend(texts.split(" | ").map(form));
            }
        }
        Grammar(forms)
    }

    /// A program on the topics `base` and `layout`, and up to three whose names have no `!`.
    pub fn program(&self, layout: &str, seed: u64) -> String {
        let mut rng = Rng::with_seed(seed);
        let mut optional: Vec<_> = self.0.iter().map(|form| form.topic).collect();
        optional.retain(|topic| !topic.starts_with('!'));
        optional.dedup();
        rng.shuffle(&mut optional);
        let topics = [&["!base", layout], &optional[..rng.usize(1..4)]].concat();
        let forms = self.0.iter().filter(|form| topics.contains(&form.topic)).collect();
        Expansion { forms, rng, counter: 0 }.hole("program", 0) + "\n"
    }
}

struct Expansion<'g> {
    forms: Vec<&'g Form>,
    rng: Rng,
    counter: usize,
}

impl Expansion<'_> {
    fn hole(&mut self, hole: &str, depth: usize) -> String {
        let forms: Vec<_> = self.forms.iter().copied().filter(|form| form.hole == hole).collect();
        if hole == "define" {
            let texts: Vec<_> = forms.iter().map(|form| self.fill(form, depth)).collect();
            return texts.join("\n");
        }
        let weighted: Vec<_> = forms.iter().flat_map(|&form| vec![form; form.weight]).collect();
        assert!(!weighted.is_empty(), "no form fills `${hole}`");
        let index = if depth < DEEPEST { self.rng.usize(..weighted.len()) } else { 0 };
        self.fill(weighted[index], depth)
    }

    fn fill(&mut self, form: &Form, depth: usize) -> String {
        self.counter += 1;
        let text = form.text.replace('?', &self.counter.to_string());
        let lines = text.lines().map(|line| {
            let line_break = format!("\n{}", &line[..line.len() - line.trim_start().len()]);
            let mut pieces = line.split('$');
            let mut filled = pieces.next().unwrap_or_default().to_owned();
            for piece in pieces {
                let rest = piece.trim_start_matches(|it: char| it.is_ascii_lowercase());
                let hole = &piece[..piece.len() - rest.len()];
                filled += &self.hole(hole, depth + 1).replace('\n', &line_break);
                filled += rest;
            }
            filled
        });
        lines.collect::<Vec<_>>().join("\n")
    }
}
