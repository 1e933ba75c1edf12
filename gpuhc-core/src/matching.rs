//! Pairs equations with unknowns.

/// For each unknown, its equation in a largest matching. Equation `i` may have any of
/// `choices[i]`, and prefers the earlier.
pub(crate) fn owners(choices: &[Vec<usize>]) -> Vec<Option<usize>> {
    let mut owners = vec![None; choices.len()];
    for equation in 0..choices.len() {
        augment(equation, choices, &mut owners, &mut vec![false; choices.len()]);
    }
    owners
}

fn augment(
    equation: usize,
    choices: &[Vec<usize>],
    owners: &mut [Option<usize>],
    seen: &mut [bool],
) -> bool {
    choices[equation].iter().any(|&unknown| {
        let free = !std::mem::replace(&mut seen[unknown], true)
            && owners[unknown].is_none_or(|other| augment(other, choices, owners, seen));
        if free {
            owners[unknown] = Some(equation);
        }
        free
    })
}
