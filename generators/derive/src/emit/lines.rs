//! The lines of one generated function, and the tidying that makes them read as if written by hand.

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Line {
    Code(String),
    /// Starts a block.
    Open(String),
    Else,
    Close,
    /// Makes a variable to park flows in.
    Declare(String),
    Park(String),
    Resume(String),
}

pub(super) fn render(lines: &[Line]) -> String {
    let mut lines = lines.to_vec();
    drop_needless_parking(&mut lines);
    flatten_else(&mut lines);
    return_directly(&mut lines);
    let (mut text, mut depth) = (String::new(), 1);
    for line in &lines {
        depth -= usize::from(
            matches!(line, Line::Else | Line::Close)
                || matches!(line, Line::Open(code) if code.starts_with('}')),
        );
        let code = match line {
            Line::Code(code) => code.clone(),
            Line::Open(code) => format!("{code} {{"),
            Line::Else => "} else {".to_owned(),
            Line::Close => "}".to_owned(),
            Line::Declare(flow) => format!("let mut {flow} = Flow::default();"),
            Line::Park(flow) => format!("b.park(&mut {flow});"),
            Line::Resume(flow) => format!("b.resume({flow});"),
        };
        text += &format!("{}{code}\n", "    ".repeat(depth.min(20)));
        depth += usize::from(matches!(line, Line::Open(_) | Line::Else));
    }
    text
}

/// A flow that is picked up as soon as it is put down may stay current.
fn drop_needless_parking(lines: &mut Vec<Line>) {
    lines.dedup_by(|next, kept| match (&*kept, &*next) {
        (Line::Park(parked), Line::Resume(resumed)) if parked == resumed => {
            *kept = next.clone();
            true
        }
        _ => false,
    });
    let all = lines.clone();
    lines.retain(|line| match line {
        Line::Declare(flow) | Line::Resume(flow) => {
            !all.contains(&Line::Declare(flow.clone())) || all.contains(&Line::Park(flow.clone()))
        }
        _ => true,
    });
}

/// Turns a final `let x = call; x` into `call`.
fn return_directly(lines: &mut Vec<Line>) {
    if let [.., Line::Code(binding), Line::Code(result)] = &mut lines[..]
        && let Some(call) = binding.strip_prefix(&format!("let {result} = "))
    {
        *binding = call.trim_end_matches(';').to_owned();
        lines.pop();
    }
}

/// Turns `else { if ... }` into `else if ...`, and drops an empty `else`.
fn flatten_else(lines: &mut Vec<Line>) {
    for index in (0..lines.len()).rev() {
        if lines[index] != Line::Else {
            continue;
        }
        match &lines[index + 1] {
            Line::Close => drop(lines.remove(index)),
            Line::Open(header)
                if header.starts_with("if ")
                    && lines[end_of_block(lines, index + 1) + 1] == Line::Close =>
            {
                lines[index] = Line::Open(format!("}} else {header}"));
                lines.remove(end_of_block(lines, index + 1));
                lines.remove(index + 1);
            }
            _ => {}
        }
    }
}

/// The line that closes the statement which the line `open` starts.
fn end_of_block(lines: &[Line], open: usize) -> usize {
    let mut depth = 0;
    let closes = |line: &Line| {
        match line {
            Line::Open(header) if !header.starts_with('}') => depth += 1,
            Line::Close => depth -= 1,
            _ => {}
        }
        depth == 0
    };
    open + lines[open..].iter().position(closes).unwrap_or(0)
}
