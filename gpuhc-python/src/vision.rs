//! The catalogue, RANSAC and triangulation. No problem is named here.

use gpuhc_core::nalgebra::{Matrix3x4, Vector2, Vector3};
use gpuhc_core::{Error, Options, Result, Wanted};
use gpuhc_vision::catalogue::{self, Entry, Estimation, Record, Sightings};
use gpuhc_vision::{Camera, Lens, Ransac, View};
use numpy::{PyReadonlyArray2, PyReadonlyArray3, ndarray::ArrayView2};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::json;

use crate::arrays::{Columns, add, add_records, add_whole};
use crate::settings::Settings;
use crate::work::{Report, exception, watched};

fn rows(table: ArrayView2<'_, f64>) -> Vec<Vec<f64>> {
    table.rows().into_iter().map(|row| row.to_vec()).collect()
}

fn entry(name: &str) -> Result<&'static Entry> {
    catalogue::find(name).ok_or_else(|| {
        let names: Vec<_> = catalogue::problems().iter().map(|entry| entry.name).collect();
        Error::Invalid(format!("`{name}` is not one of the problems: {}", names.join(", ")))
    })
}

/// The poses and the other values of `records`, each of which has the shape of `model`.
fn add_solutions<'a>(
    columns: &Columns,
    model: &Record,
    records: impl Iterator<Item = &'a Record> + Clone,
) -> PyResult<()> {
    let poses = || records.clone().flat_map(|record| &record.poses);
    add(columns, "rotations", poses().flat_map(|pose| pose.rotation.transpose().data.0).flatten())?;
    add(columns, "translations", poses().flat_map(|pose| pose.translation.data.0).flatten())?;
    let (values, sizes) = (PyDict::new(columns.py()), PyDict::new(columns.py()));
    for (k, (name, numbers)) in model.values.iter().enumerate() {
        add(&values, name, records.clone().flat_map(|record| &record.values[k].1).copied())?;
        sizes.set_item(name, numbers.len())?;
    }
    columns.set_item("values", values)?;
    columns.set_item("sizes", sizes)?;
    columns.set_item("poses", model.poses.len())
}

#[pyfunction]
pub fn problems(py: Python<'_>) -> PyResult<Columns<'_>> {
    let columns = PyDict::new(py);
    for Entry { name, summary, columns: row, roots, .. } in catalogue::problems() {
        let views = Estimation::find(name).ok().map(|estimation| estimation.views);
        add_records(
            &columns,
            name,
            &json!({ "summary": summary, "columns": row, "roots": roots, "views": views }),
        )?;
    }
    Ok(columns)
}

#[pyfunction]
pub fn minimal<'py>(
    py: Python<'py>,
    name: &str,
    table: PyReadonlyArray2<'py, f64>,
    thorough: bool,
    settings: &Settings,
    report: Report,
) -> PyResult<Columns<'py>> {
    let (problem, table) = (entry(name).map_err(exception)?, rows(table.as_array()));
    let own = settings.applied_to((problem.options)());
    let own = if thorough { own.wanted(Wanted::All) } else { own };
    let answers =
        watched(py, (own, settings.threads), report, |options| problem.solve(&table, &options))?;
    let (columns, model) = (PyDict::new(py), problem.scenes(0).next().map(|scene| scene.truth));
    add_solutions(
        &columns,
        &model.unwrap_or_default(),
        answers.iter().flat_map(|answer| &answer.solutions),
    )?;
    add_whole(&columns, "counts", answers.iter().map(|answer| answer.solutions.len()))?;
    add_whole(&columns, "failed_paths", answers.iter().map(|answer| answer.paths.failed))?;
    columns.set_item(
        "reasons",
        Vec::from_iter(answers.iter().map(|answer| answer.reason.map(|why| why.to_string()))),
    )?;
    Ok(columns)
}

/// Each camera's model and parameters; and for a rig, the seven numbers of each one's mount.
type Cameras = (Vec<(String, Vec<f64>)>, Vec<Vec<f64>>);

#[pyfunction]
pub fn estimate<'py>(
    py: Python<'py>,
    name: &str,
    matches: (Vec<PyReadonlyArray2<'py, f64>>, Option<PyReadonlyArray2<'py, f64>>),
    cameras: Cameras,
    search: (f64, usize, f64, bool),
    settings: &Settings,
    report: Report,
) -> PyResult<Option<Columns<'py>>> {
    let ((views, points), (lenses, mounts)) = (matches, cameras);
    let (threshold, max_samples, confidence, thorough) = search;
    let estimation = Estimation::find(name).map_err(exception)?;
    if let Some(view) =
        views.iter().find(|view| view.as_array().ncols() != estimation.columns.len())
    {
        let (columns, shape) = (estimation.columns.join(", "), view.as_array().dim());
        return Err(exception(Error::Invalid(format!(
            "a view must have the columns {columns}, not the shape {shape:?}"
        ))));
    }
    let lenses = lenses.iter().map(|(model, parameters)| Lens::new(model, parameters));
    let data = Sightings {
        lenses: lenses.collect::<Result<_>>().map_err(exception)?,
        mounts: mounts
            .iter()
            .map(|mount| catalogue::mount_of(mount))
            .collect::<Result<_>>()
            .map_err(exception)?,
        views: views.iter().map(|view| view.as_array().iter().copied().collect()).collect(),
        points: points
            .map(|points| rows(points.as_array()).into_iter().map(Vector3::from_vec).collect()),
    };
    let ransac =
        Ransac::new(threshold).max_samples(max_samples).confidence(confidence).anchors(!thorough);
    let own = settings.applied_to(estimation.options());
    let found = watched(py, (own, settings.threads), report, |options| {
        estimation.run(&data, &ransac.options(options))
    })?;
    let Some(found) = found else { return Ok(None) };
    let columns = PyDict::new(py);
    add_solutions(
        &columns,
        &found.solution,
        [&found.solution].into_iter().chain(&found.alternatives),
    )?;
    columns.set_item("count", 1 + found.alternatives.len())?;
    columns.set_item("doubts", found.doubts(max_samples, "max_samples"))?;
    add_whole(&columns, "inliers", found.inliers.into_iter())?;
    columns.set_item("samples", found.samples)?;
    columns.set_item("confident", found.confident)?;
    columns.set_item("undetermined", found.undetermined)?;
    Ok(Some(columns))
}

/// Each track is taken in the first `most` views in which it has a pixel.
#[pyfunction]
pub fn triangulate<'py>(
    py: Python<'py>,
    cameras: PyReadonlyArray2<'py, f64>,
    pixels: PyReadonlyArray3<'py, f64>,
    most: usize,
    settings: &Settings,
    report: Report,
) -> PyResult<Columns<'py>> {
    let cameras: Vec<_> = rows(cameras.as_array())
        .iter()
        .map(|row| Camera::projective(Matrix3x4::from_row_slice(row)))
        .collect();
    let views = |track: ArrayView2<'_, f64>| -> Vec<_> {
        let all = cameras
            .iter()
            .zip(rows(track))
            .map(|(&camera, pixel)| View { camera, pixel: Vector2::from_vec(pixel) });
        all.filter(|view| !view.pixel.iter().any(|x| x.is_nan())).take(most).collect()
    };
    let tracks: Vec<_> = pixels.as_array().outer_iter().map(views).collect();
    let own = (settings.applied_to(Options::new()), settings.threads);
    let results = watched(py, own, report, |options| gpuhc_vision::triangulate(&tracks, &options))?;
    let (columns, found) = (PyDict::new(py), || results.iter().map(|result| result.ok()));
    add(
        &columns,
        "points",
        found().flat_map(|found| found.map_or([f64::NAN; 3], |found| found.point.into())),
    )?;
    add(&columns, "cost", found().map(|found| found.map_or(f64::NAN, |found| found.cost)))?;
    add(&columns, "optimal", found().map(|found| found.is_some_and(|found| found.optimal)))?;
    add_whole(&columns, "views", tracks.iter().map(Vec::len))?;
    add_whole(
        &columns,
        "failed_paths",
        found().map(|found| found.map_or(0, |found| found.paths.failed)),
    )?;
    let (status, reasons): (Vec<_>, Vec<_>) = results.iter().map(catalogue::status).unzip();
    columns.set_item("status", status)?;
    columns.set_item("reasons", reasons)?;
    Ok(columns)
}
