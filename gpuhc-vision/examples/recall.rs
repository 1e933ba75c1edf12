//! How often each problem of the catalogue gives back the truth of a random noise-free scene.
//!
//! `cargo run --release -p gpuhc-vision --example recall -- [SCENES [NAME...]]`

use std::error::Error;

use gpuhc_vision::catalogue::problems;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let count = arguments.next().map_or(Ok(1000), |count| count.parse())?;
    let names: Vec<_> = arguments.collect();
    println!("| problem | unknowns | roots | paths | truth found | solutions | failed paths |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for problem in
        problems().iter().filter(|p| names.is_empty() || names.iter().any(|n| n == p.name))
    {
        let (scenes, start) =
            (problem.scenes(1).take(count).collect::<Vec<_>>(), (problem.start)()?);
        let recall = problem.recall(&scenes, &(problem.options)())?;
        println!(
            "| `{}` | {} | {} | {} | {} of {count} | {:.1} | {} |",
            problem.name,
            (problem.system)().variables().len(),
            start.len(),
            start.paths(),
            recall.found,
            recall.solutions as f64 / count as f64,
            recall.paths.failed,
        );
    }
    Ok(())
}
