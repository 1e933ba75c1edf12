//! A driver takes the arguments on trust, so they are compared here with the PTX and the source.

use gpuhc_algebra::{Graph, Limits, Tables};

use super::*;
use crate::module::MODULES;
use crate::{MIN_CAPABILITY, MIN_DRIVER};

/// The declarations between `opening` and the next `closing`, each split into words.
fn declarations<'a>(text: &'a str, opening: &str, closing: char) -> Vec<Vec<&'a str>> {
    let list = text.split_once(opening).expect(opening).1.split_once(closing).unwrap().0;
    let words = list.split([',', ';']).map(|one| one.split_whitespace().collect::<Vec<_>>());
    words.filter(|words| !words.is_empty()).collect()
}

fn names<'a>(declarations: &[Vec<&'a str>]) -> Vec<&'a str> {
    declarations.iter().map(|words| words[words.len() - 1]).collect()
}

fn ptx_size(words: &[&str]) -> usize {
    match words {
        [".param", ".u32", _] => 4,
        [".param", ".u64", _] => 8,
        [".param", ".align", _, ".b8", array] => {
            array.split(['[', ']']).nth(1).unwrap().parse().unwrap()
        }
        _ => panic!("{words:?}"),
    }
}

#[test]
fn the_arguments_are_those_of_the_ptx_and_the_source() {
    let mut graph = Graph::new();
    let x = graph.input(0);
    let tables = Tables::lower(&mut graph, &[x], 1, 0, Limits::default()).unwrap();
    let (schedule, paths) = (&Schedule::new(&tables.terms, 1).unwrap(), Paths::default());
    for module in &MODULES {
        let rule = Rule::default();
        let track = Track { module, schedule, degree: 0, root_count: 0, rule, positive: 0 };
        for launch in [track.launch(Residents::default(), &paths), Launch::solve(module, 1, 0, &[])]
        {
            let (given, arguments): (Vec<_>, Vec<_>) = launch.arguments.into_iter().unzip();
            let opening = format!("ENTRY({})(", &launch.entry[.."track".len()]);
            let source = declarations(include_str!("../../cuda/module.cu"), &opening, ')');
            assert_eq!(given, names(&source));

            let size = |argument: &Argument| match argument {
                Argument::Value(bytes) => bytes.len(),
                _ => size_of::<u64>(),
            };
            let ptx = declarations(module.ptx, &format!(".entry {}(", launch.entry), ')');
            let declared: Vec<_> = ptx.iter().map(|words| ptx_size(words)).collect();
            assert_eq!(arguments.iter().map(size).collect::<Vec<_>>(), declared, "{}", module.name);
        }
    }
}

#[test]
fn the_rule_has_the_fields_of_the_source() {
    let source = declarations(include_str!("../../cuda/step_control.cuh"), "struct Rule {", '}');
    assert_eq!(Rule::FIELDS, names(&source));
    assert!(source.iter().all(|words| words[0] == "Real"));
}

#[test]
fn the_ptx_needs_no_more_than_is_stated() {
    // PTX 7.x came with CUDA 11.x.
    let version = format!(".version {}.{}", MIN_DRIVER.0 - 4, MIN_DRIVER.1);
    let target = format!(".target sm_{}{}", MIN_CAPABILITY.0, MIN_CAPABILITY.1);
    for (module, wanted) in MODULES.iter().flat_map(|m| [(m, &version), (m, &target)]) {
        assert!(module.ptx.lines().any(|line| line == wanted), "{}: {wanted}", module.name);
    }
}
