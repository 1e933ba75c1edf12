//! The motions and scenes that a careless chart or scaling would miss.

use std::f64::consts::PI;

use gpuhc_vision::{Intrinsics, Pose};
use nalgebra::vector;

use crate::rig::{POINTS, Rig, V3, assert_solved, camera};

/// The first camera looks along `z` from 5 away, and the third is in general position.
fn moved(turn: V3, centre: V3) -> Rig {
    let first = camera(V3::zeros(), vector![0.0, 0.0, -5.0]);
    Rig::new([first, camera(turn, centre), Rig::general_cameras()[2]], POINTS)
}

#[test]
fn general_motion() {
    assert_solved(Rig::new(Rig::general_cameras(), POINTS).all(), &[]);
}

#[test]
fn half_turn_about_the_optical_axis() {
    assert_solved(moved(V3::z() * PI, vector![1.0, 0.5, -4.0]).all(), &[]);
}

#[test]
fn half_turns_to_the_far_side() {
    for axis in [V3::x(), V3::y(), vector![0.6, 0.8, 0.0]] {
        assert_solved(moved(axis * PI, vector![0.7, -0.4, 4.0]).all(), &[]);
    }
}

#[test]
fn sideways_motion() {
    for step in [V3::x(), -V3::y()] {
        assert_solved(moved(V3::zeros(), step - V3::z() * 5.0).all(), &[]);
    }
}

#[test]
fn forward_and_backward_motion() {
    for z in [-3.5, -7.0] {
        assert_solved(moved(V3::zeros(), V3::z() * z).all(), &[]);
    }
}

#[test]
fn planar_scenes() {
    for plane in [|x: V3| vector![x.x, x.y, 0.0], |x: V3| vector![x.x, x.y, 0.4 * x.x - 0.3 * x.y]]
    {
        let rig = Rig::new(Rig::general_cameras(), POINTS.map(plane));
        assert_solved(rig.all(), &["pnp-principal-point"]);
    }
}

#[test]
fn a_point_on_the_optical_axis() {
    for on_axis in &POINTS[..2] {
        assert_solved(moved(V3::zeros(), on_axis - V3::z() * 4.0).all(), &[]);
    }
}

#[test]
fn coordinates_in_the_thousands_and_in_thousandths() {
    for (scale, origin) in
        [(1e3, vector![4e4, -7e3, 2e5]), (1.0, vector![5e3, 4e3, 1e3]), (1e-3, V3::zeros())]
    {
        let place = |x: V3| x * scale + origin;
        let cameras =
            Rig::general_cameras().map(|c| Pose::new(c.rotation, -c.rotation * place(c.centre())));
        assert_solved(Rig::new(cameras, POINTS.map(place)).all(), &[]);
    }
}

#[test]
fn long_and_wide_lenses() {
    for distance in [20.0, 0.4] {
        let cameras = Rig::general_cameras().map(|c| {
            Pose::new(c.rotation, c.translation.component_mul(&vector![1.0, 1.0, distance]))
        });
        assert_solved(Rig::new(cameras, POINTS).all(), &[]);
    }
}

#[test]
fn pixels_that_are_not_square() {
    let intrinsics = Intrinsics::new(1200.0, 900.0, 640.0, 360.0);
    assert_solved(Rig::with(intrinsics, Rig::general_cameras(), POINTS).calibrated(), &[]);
}
