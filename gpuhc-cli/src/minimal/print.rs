//! Answers and the list of problems, as text and as JSON.

use std::io::Write;

use gpuhc_vision::Answer;
use gpuhc_vision::catalogue::{Entry, Record, Width};
use serde::Serialize;
use serde::ser::{SerializeMap, Serializer};
use serde_json::json;

use crate::console::json_line;

/// Text that numbers are added to in their shortest exact form.
#[derive(Default)]
struct Text(Vec<u8>);

impl Text {
    fn value(&mut self, value: &impl Serialize) {
        serde_json::to_writer(&mut self.0, value).expect("writing to memory cannot fail");
    }

    fn numbers(&mut self, numbers: &[f64]) {
        for number in numbers {
            self.0.push(b' ');
            self.value(number);
        }
    }

    fn words(&mut self, words: std::fmt::Arguments) {
        self.0.write_fmt(words).expect("writing to memory cannot fail");
    }

    fn finish(self) -> String {
        String::from_utf8(self.0).expect("only text was written")
    }
}

#[derive(Serialize)]
struct Line<'a> {
    solutions: Vec<Solution<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    paths: Paths,
}

#[derive(Serialize)]
struct Paths {
    tracked: usize,
    dropped: usize,
    failed: usize,
}

struct Solution<'a>(&'a Record);

impl Serialize for Solution<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Record { poses, values } = self.0;
        let rotations: Vec<_> = poses.iter().map(|pose| pose.rotation.transpose()).collect();
        let rotations: Vec<_> = rotations.iter().map(|rotation| rotation.as_slice()).collect();
        let translations: Vec<_> = poses.iter().map(|pose| pose.translation.as_slice()).collect();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("rotations", &rotations)?;
        map.serialize_entry("translations", &translations)?;
        for (name, numbers) in values {
            match &numbers[..] {
                [number] => map.serialize_entry(name, number)?,
                _ => map.serialize_entry(name, numbers)?,
            }
        }
        map.end()
    }
}

/// A line for each answer.
pub fn json(_first: usize, answers: &[Answer<Record>]) -> String {
    let mut out = Text::default();
    for Answer { solutions, reason, paths, .. } in answers {
        out.value(&Line {
            solutions: solutions.iter().map(Solution).collect(),
            reason: reason.map(|reason| reason.to_string()),
            paths: Paths { tracked: paths.tracked, dropped: paths.dropped, failed: paths.failed },
        });
        out.0.push(b'\n');
    }
    out.finish()
}

/// A table with a line for each solution, in which the answers are numbered from `first`.
pub fn text(first: usize, answers: &[Answer<Record>]) -> String {
    let mut out = Text::default();
    if first == 0 {
        out.words(format_args!(
            "# instance, R (row by row) and t of each pose, then any other values\n"
        ));
    }
    for (instance, answer) in (first..).zip(answers) {
        for Record { poses, values } in &answer.solutions {
            out.value(&instance);
            for pose in poses {
                out.numbers(pose.rotation.transpose().as_slice());
                out.numbers(pose.translation.as_slice());
            }
            values.iter().for_each(|(_, numbers)| out.numbers(numbers));
            out.0.push(b'\n');
        }
        match (answer.reason, answer.paths.failed) {
            (Some(reason), _) => out.words(format_args!("# {instance}: no solution: {reason}\n")),
            (None, 0) => {}
            (None, failed) => out.words(format_args!("# {instance}: {failed} path(s) failed\n")),
        }
    }
    out.finish()
}

/// A line of input.
pub fn row(numbers: &[f64]) -> String {
    let mut out = Text::default();
    out.numbers(numbers);
    out.finish().trim_start().to_owned() + "\n"
}

/// The problems' names, columns and results.
pub fn list(problems: &[Entry], as_json: bool) -> String {
    let describe = |problem: &Entry| {
        let Entry { name, summary, columns, width, roots, .. } = problem;
        let values = problem.scenes(0).take(1).flat_map(|scene| scene.truth.values);
        let values: Vec<_> = values.map(|(name, _)| name).collect();
        if as_json {
            let numbers = if let Width::Exactly(numbers) = width { Some(numbers) } else { None };
            return json_line(&json!({
                "name": name, "summary": summary, "columns": columns, "numbers": numbers,
                "values": values, "roots": roots,
            }));
        }
        let values = match values.join(", ") {
            none if none.is_empty() => none,
            names => format!("    values: {names}\n"),
        };
        format!("{name}: {summary}\n    {width}: {columns}\n{values}")
    };
    problems.iter().map(describe).collect()
}
