//! Results through serde, with the feature `serde`.

use gpuhc::nalgebra::{Matrix3, Vector3};
use gpuhc::vision::Pose;
use gpuhc::{Options, PathCounts, System};
use serde_json::{from_value, json, to_value};

#[test]
fn solutions_have_the_keys_of_the_command() {
    let system = System::parse("x^2 * (x - 2)").unwrap();
    let roots = system.solve_with(&Options::new().certify(true)).unwrap();
    let value = to_value(&roots).unwrap();
    assert_eq!((&value["variables"], &value["complete"]), (&json!(["x"]), &json!(true)));
    let listed = value["solutions"].as_array().unwrap();
    let of_multiplicity = |m: usize| listed.iter().find(|root| root["multiplicity"] == m).unwrap();
    assert_eq!(of_multiplicity(2)["x"], json!([[0.0, 0.0]]));
    assert_eq!(of_multiplicity(1)["certificate"]["real"], true);
    assert_eq!(from_value::<PathCounts>(value["paths"].clone()).unwrap(), roots.paths());
}

#[test]
fn a_pose_comes_back() {
    let rotation = Matrix3::new(0.0, -1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0);
    let pose = Pose { rotation, translation: Vector3::new(1.0, 2.0, 3.0) };
    // Users store this form, in which a matrix is listed column by column.
    let stored = json!({
        "rotation": [0.0, 1.0, 0.0, -1.0, 0.0, 0.0, 0.0, 0.0, 1.0],
        "translation": [1.0, 2.0, 3.0],
    });
    assert_eq!(to_value(pose).unwrap(), stored);
    assert_eq!(from_value::<Pose>(stored).unwrap(), pose);
}
