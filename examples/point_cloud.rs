//! A triangulated point cloud: of a synthetic knot, or of the model at the path given, such as the
//! folder of Oxford's dinosaur. It writes a picture, and a PLY file beside it.

mod common;

use common::{BLUE, Outcome, Random, TITLE, looking_at_origin};
use gpuhc::Options;
use gpuhc::nalgebra::{self, Vector3, vector};
use gpuhc::vision::write_ply;
use gpuhc::vision::{Camera, Lens, Model, Placement, View, triangulate};
use plotters::prelude::*;

fn main() -> Outcome {
    let tracks = match std::env::args().skip(1).find(|argument| !argument.ends_with(".svg")) {
        Some(path) => {
            let model = Model::read(path)?;
            model.tracks.iter().map(|track| model.views(track).take(4).collect()).collect()
        }
        None => knot()?,
    };
    let results = triangulate(&tracks, &Options::new())?;
    let proper = results.iter().flatten().filter(|found| found.placement == Placement::Proper);
    let (points, costs): (Vec<_>, Vec<_>) = proper.map(|found| (found.point, found.cost)).unzip();
    if points.is_empty() {
        return Err("no track could be triangulated".into());
    }
    let cost = quantile(costs, 0.5);
    println!("{} points of {} tracks, median cost {cost:.2} px^2", points.len(), tracks.len());
    draw(&points)
}

/// A trefoil, seen through a distorting lens from 2, 3 or 4 places with half a pixel of noise.
fn knot() -> Outcome<Vec<Vec<View>>> {
    let mut random = Random::new(1);
    let lens = Lens::new("SIMPLE_RADIAL", &[900.0, 640.0, 480.0, -0.1])?;
    let camera = |a: f64| {
        Camera::metric(
            &looking_at_origin(vector![9.0 * a.cos(), 9.0 * a.sin(), 3.0 + a.sin()]),
            lens,
        )
    };
    let track = |index: usize| {
        let t = std::f64::consts::PI * random.uniform::<1>().x;
        let curve = vector![
            t.sin() + 2.0 * (2.0 * t).sin(),
            t.cos() - 2.0 * (2.0 * t).cos(),
            (3.0 * t).sin()
        ];
        let point = curve + 0.25 * random.normal::<3>().normalize();
        let cameras = (0..2 + index % 3).map(|view| camera(t + 0.4 * view as f64));
        cameras
            .map(|camera| View { camera, pixel: camera.project(&point) + 0.5 * random.normal() })
            .collect()
    };
    Ok((0..3000).map(track).collect())
}

fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share) as usize]
}

/// The cloud along each axis, at one scale, without its few farthest points.
fn draw(points: &[Vector3<f64>]) -> Outcome {
    let path = common::picture_path("point_cloud")?;
    let bound =
        |share| Vector3::from_fn(|k, _| quantile(points.iter().map(|p| p[k]).collect(), share));
    let (low, high) = (bound(0.02), bound(0.98));
    let (middle, half) = ((low + high) / 2.0, 0.62 * (high - low).max().max(f64::EPSILON));
    let area = SVGBackend::new(&path, (1140, 410)).into_drawing_area();
    area.fill(&WHITE)?;
    let views = [("x, y", 0, 1), ("x, z", 0, 2), ("y, z", 1, 2)];
    for (panel, (name, right, up)) in area.split_evenly((1, 3)).iter().zip(views) {
        let mut chart = ChartBuilder::on(panel)
            .caption(name, TITLE)
            .margin(5)
            .build_cartesian_2d(-half..half, -half..half)?;
        let shown = points.iter().map(|point| point - middle).filter(|point| point.amax() < half);
        chart.draw_series(
            shown.map(|p| Circle::new((p[right], p[up]), 1, BLUE.mix(0.6).filled())),
        )?;
    }
    area.present()?;
    let cloud = path.with_extension("ply");
    write_ply(&cloud, &points.iter().map(|&point| (point, None)).collect::<Vec<_>>())?;
    println!("drew {}, and wrote {}", path.display(), cloud.display());
    Ok(())
}
