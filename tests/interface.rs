//! The stable interface, item by item. A program that compiles against a release must compile
//! against every later one: add to this file, and change nothing in it.

#![allow(dead_code, clippy::type_complexity, reason = "compiling it is the test")]

use gpuhc::num_complex::Complex64;
use gpuhc::*;

/// Each path has that type.
macro_rules! signatures {
    ($($path:expr => $type:ty;)*) => { $(const _: $type = $path;)* };
}

/// Each struct has at least these fields.
macro_rules! fields {
    ($($owner:ty { $($field:ident: $type:ty),* })*) => {
        $($(const _: fn($owner) -> $type = |owner| owner.$field;)*)*
    };
}

/// Each struct can be written as a literal, so it has exactly these fields.
macro_rules! literals {
    ($($owner:ident $(<$($size:literal),*>)? { $($field:ident: $type:ty),* })*) => {
        $(const _: fn($($type),*) -> $owner $(<$($size),*>)? = |$($field),*| $owner { $($field),* };)*
    };
}

/// Each enum has at least these variants.
macro_rules! variants {
    ($($owner:ident { $($variant:ident),* })*) => { $($(const _: $owner = $owner::$variant;)*)* };
}

polysystem! {
    struct Block {
        unknowns { x }
        params { p }
        equations { x^2 == p; }
    }
}

type Point<T> = <Block as Variables>::Unknowns<T>;
type Found = Root<'static, Block>;

signatures! {
    System::parse => fn(&str) -> Result<System>;
    System::from_bytes => fn(&[u8]) -> Result<System>;
    System::read => fn(String) -> Result<System>;
    System::equation_count => fn(&System) -> usize;
    System::solve => fn(&System) -> Result<Solutions>;
    System::solve_with => fn(&System, &Options) -> Result<Solutions>;
    System::solver => fn(&System, Options) -> Result<Solver>;
    System::solver_from_roots => fn(&System, &[(Vec<f64>, Vec<f64>)], Options) -> Result<Solver>;
    System::solver_from_start => fn(&System, StartSystem, Options) -> Result<Solver>;
    |s| s.variables().chain(s.parameters()).chain(s.warnings()).collect() => fn(&System) -> Vec<&str>;
    Block::system => fn() -> &'static System;

    SystemBuilder::new => fn() -> SystemBuilder;
    SystemBuilder::unknown => fn(&SystemBuilder, String) -> Expression<'_>;
    SystemBuilder::parameter => fn(&SystemBuilder, String) -> Expression<'_>;
    SystemBuilder::equation => fn(&SystemBuilder, Expression<'_>);
    SystemBuilder::build => fn(&SystemBuilder) -> Result<System>;
    |x| -x.pow(2) * x + 2.0 * x - Complex64::I => fn(Expression<'_>) -> Expression<'_>;

    Solver::new => fn() -> Result<Solver<Block>>;
    Solver::with_options => fn(Options) -> Result<Solver<Block>>;
    Solver::from_roots => fn(&[(BlockParams, Point<f64>)], Options) -> Result<Solver<Block>>;
    Solver::from_start => fn(StartSystem, Options) -> Result<Solver<Block>>;
    Solver::solve => fn(&Solver<Block>, &BlockParams) -> Result<Solutions<Block>>;
    Solver::solve_batch => fn(&Solver, &[Vec<Complex64>]) -> Result<Vec<Solutions>>;
    Solver::start_system => fn(&Solver) -> &StartSystem;
    Solver::options => fn(&Solver) -> &Options;
    Solver::backend_for => fn(&Solver, usize) -> BackendChoice;
    Solver::reconfigured => fn(&Solver, Options) -> Result<Solver>;
    Solver::centred_on => fn(&Solver, &[[f64; 2]]) -> Result<Solver>;
    BackendChoice::backend => fn(&BackendChoice) -> Backend;

    StartSystem::len => fn(&StartSystem) -> usize;
    StartSystem::is_empty => fn(&StartSystem) -> bool;
    StartSystem::paths => fn(&StartSystem) -> usize;
    StartSystem::kind => fn(&StartSystem) -> StartKind;
    StartSystem::is_exhaustive => fn(&StartSystem) -> bool;
    StartSystem::to_bytes => fn(&StartSystem) -> Vec<u8>;
    StartSystem::from_bytes => fn(&[u8]) -> Result<StartSystem>;
    StartSystem::save => fn(&StartSystem, String) -> Result<()>;
    StartSystem::load => fn(String) -> Result<StartSystem>;

    Solutions::len => fn(&Solutions) -> usize;
    Solutions::is_empty => fn(&Solutions) -> bool;
    Solutions::iter => fn(&Solutions) -> Roots<'_, System>;
    |roots| roots.real().collect() => fn(&Solutions<Block>) -> Vec<Point<f64>>;
    |roots| roots.complex().collect() => fn(&Solutions) -> Vec<Vec<Complex64>>;
    Solutions::is_complete => fn(&Solutions) -> bool;
    Solutions::has_component => fn(&Solutions) -> bool;
    Solutions::outcomes => fn(&Solutions) -> &[Outcome];
    Solutions::paths => fn(&Solutions) -> PathCounts;
    Solutions::start_kind => fn(&Solutions) -> StartKind;
    Solutions::system => fn(&Solutions) -> &System;

    Root::x => fn(&Found) -> &'static [Complex64];
    Root::complex => fn(&Found) -> Point<Complex64>;
    Root::real => fn(&Found) -> Option<Point<f64>>;
    Root::is_real => fn(&Found) -> bool;
    Root::is_singular => fn(&Found) -> bool;
    Root::multiplicity => fn(&Found) -> usize;
    Root::residual => fn(&Found) -> f64;
    Root::certificate => fn(&Found) -> Option<&'static Certificate>;

    Options::new => fn() -> Options;
    Options::seed => fn(Options, u64) -> Options;
    Options::threads => fn(Options, usize) -> Options;
    Options::backend => fn(Options, Backend) -> Options;
    Options::simd => fn(Options, Simd) -> Options;
    Options::start => fn(Options, StartKind) -> Options;
    Options::max_paths => fn(Options, usize) -> Options;
    Options::certify => fn(Options, bool) -> Options;
    Options::endgame => fn(Options, bool) -> Options;
    Options::wanted => fn(Options, Wanted) -> Options;
    Options::progress => fn(Options, fn(Progress)) -> Options;
    Options::cancel => fn(Options, Cancel) -> Options;
    Wanted::Positive => fn(Vec<String>) -> Wanted;
    Cancel::new => fn() -> Cancel;
    Cancel::raise => fn(&Cancel);
    Cancel::is_raised => fn(&Cancel) -> bool;
    Simd::is_available => fn(Simd) -> bool;
    || Simd::available().collect() => fn() -> Vec<Simd>;
    Simd::widest => fn() -> Simd;

    Error::is_bad_input => fn(&Error) -> bool;
    [Error::Invalid, Error::Limit, Error::Backend, Error::Start] => [fn(String) -> Error; 4];
}

fields! {
    Options {
        seed: u64, threads: usize, backend: Backend, simd: Simd, start: StartKind,
        max_paths: usize, certify: bool, endgame: bool, wanted: Wanted
    }
    PathCounts {
        tracked: usize, regular: usize, singular: usize, on_component: usize, at_infinity: usize,
        extraneous: usize, dropped: usize, failed: usize, cancelled: usize
    }
    Certificate { distinct: bool, real: Option<bool>, radius: f64 }
    Progress { done: usize, total: usize }
}

variants! {
    Backend { Auto, Cpu, Cuda }
    Error { Cancelled }
    Outcome { Regular, Singular, OnComponent, AtInfinity, Extraneous, Dropped, Failed, Cancelled }
    Simd { Scalar, Neon, Avx2, Avx512 }
    StartKind { Auto, TotalDegree, Polyhedral, Monodromy }
    Wanted { All, Real }
}

fn errors_have_their_places(error: Error) -> Option<(Option<std::path::PathBuf>, [usize; 2])> {
    match error {
        Error::Underdetermined { equations, unknowns, .. } => Some((None, [equations, unknowns])),
        Error::Syntax { path, line, column, cause: _, excerpt: _, .. } => {
            Some((path, [line, column]))
        }
        Error::Read { path, source: _, .. } | Error::Write { path, source: _, .. } => {
            Some((Some(path), [0, 0]))
        }
        _ => None,
    }
}

const fn crosses_threads<T: Send + Sync>() {}
const _: () = crosses_threads::<(Solver, Solver<Block>, Solutions, System, Options, Error)>();

mod vision {
    use gpuhc::nalgebra::{Matrix3, Matrix3x4, Vector2, Vector3};
    use gpuhc::vision::*;
    use gpuhc::{Options, PathCounts, Result};

    type V2 = Vector2<f64>;
    type V3 = Vector3<f64>;

    /// Each problem takes that input, and has such solutions.
    macro_rules! problems {
        ($($($problem:ty),*: $input:ty => $solution:ty;)*) => {
            $($(signatures! {
                <$problem>::solve => fn(&$input) -> Result<Answer<$solution>>;
                <$problem>::solve_batch => fn(&[$input], &Options) -> Result<Vec<Answer<$solution>>>;
                <$problem>::options => fn() -> Options;
            })*)*
        };
    }

    problems! {
        P3p, P3pQuaternion: Absolute<3> => Pose;
        PnpOptimal: Correspondences => FittedPose;
        P4pFocalRadial: Uncalibrated<4> => RadialPose;
        P4pVertical: UprightPoints => Pose;
        PnpPrincipalPoint: UnknownCamera => CalibratedPose;
        PoseQuiverFocal: Quivers => CalibratedPose;
        RollingShutter6pt: Absolute<6> => MovingPose;
        Relpose5pt, Relpose5ptQuaternion, Relpose5ptDepths: Matches<2, 5> => Pose;
        Relpose3ptHomography: UprightMatches => PlanarPose;
        TrifocalPointTangent: PointsAndTangents => [Pose; 2];
        TrifocalFocal, TrifocalFocalQuaternion: UncalibratedTriplet => FocalPoses;
        Triangulation2: [View; 2] => CriticalPoint;
        Triangulation2Radial: [RadialView; 2] => CriticalPoint;
        Triangulation3, Triangulation3Cameras, Triangulation3Consecutive: [View; 3] => CriticalPoint;
        Triangulation4, Triangulation4Cameras, Triangulation4Consecutive: [View; 4] => CriticalPoint;
    }

    signatures! {
        Pose::new => fn(Matrix3<f64>, V3) -> Pose;
        Pose::identity => fn() -> Pose;
        Pose::apply => fn(&Pose, &V3) -> V3;
        Pose::inverse => fn(&Pose) -> Pose;
        Pose::after => fn(&Pose, &Pose) -> Pose;
        Pose::centre => fn(&Pose) -> V3;
        Pose::angle_to => fn(&Pose, &Pose) -> f64;
        Pose::is_finite => fn(&Pose) -> bool;
        MovingPose::apply => fn(&MovingPose, &V3, f64) -> V3;

        Intrinsics::new => fn(f64, f64, f64, f64) -> Intrinsics;
        Intrinsics::matrix => fn(&Intrinsics) -> Matrix3<f64>;
        Intrinsics::project => fn(&Intrinsics, &V3) -> V2;
        Intrinsics::unproject => fn(&Intrinsics, &V2) -> V3;
        Intrinsics::is_valid => fn(&Intrinsics) -> bool;
        Lens::new => fn(&str, &[f64]) -> Result<Lens>;
        Lens::intrinsics => fn(&Lens) -> Intrinsics;
        Lens::project => fn(&Lens, V2) -> V2;
        Lens::unproject => fn(&Lens, V2) -> Option<V2>;
        Camera::metric => fn(&Pose, Intrinsics) -> Camera;
        Camera::projective => fn(Matrix3x4<f64>) -> Camera;
        Camera::matrix => fn(&Camera) -> &Matrix3x4<f64>;
        Camera::pose => fn(&Camera) -> Option<Pose>;
        Camera::lens => fn(&Camera) -> Option<&Lens>;
        Camera::project => fn(&Camera, &V3) -> V2;

        Model::read => fn(String) -> Result<Model>;
        Model::find_image => fn(&Model, &str) -> Result<usize>;
        |model, track| model.views(track).collect() => fn(&Model, &Track) -> Vec<View>;
        |model| model.matches([0, 1]).collect() => fn(&Model) -> Vec<(&Track, [V2; 2])>;
        triangulate => fn(&[Vec<View>], &Options) -> Result<Vec<Result<Triangulated, Reason>>>;
        write_ply => fn(String, &[(V3, Option<[u8; 3]>)]) -> Result<()>;
        Reason::Degenerate => fn(&'static str) -> Reason;

        Ransac::new => fn(f64) -> Ransac;
        Ransac::confidence => fn(Ransac, f64) -> Ransac;
        Ransac::min_samples => fn(Ransac, usize) -> Ransac;
        Ransac::max_samples => fn(Ransac, usize) -> Ransac;
        Ransac::options => fn(Ransac, Options) -> Ransac;
        Ransac::run::<Relpose5pt> => fn(&Ransac, &PairMatches) -> Result<Option<Consensus<Pose>>>;
        PairMatches::new => fn([Lens; 2], &[[V2; 2]]) -> PairMatches;
        PointMatches::new => fn(Lens, &[(V2, V3)]) -> PointMatches;
        TripletMatches::new => fn([V2; 3], &[[V2; 3]]) -> TripletMatches;
    }

    literals! {
        Pose { rotation: Matrix3<f64>, translation: V3 }
        View { camera: Camera, pixel: V2 }
        RadialView { matrix: Matrix3x4<f64>, distortion: f64, pixel: V2 }
        Absolute<3> { intrinsics: Intrinsics, pixels: [V2; 3], points: [V3; 3] }
        Correspondences { intrinsics: Intrinsics, pixels: Vec<V2>, points: Vec<V3> }
        Uncalibrated<4> { principal: V2, pixels: [V2; 4], points: [V3; 4] }
        UnknownCamera { pixels: [V2; 5], points: [V3; 5] }
        UprightPoints { points: Absolute<4>, camera_vertical: V3, world_vertical: V3, threshold: f64 }
        Quiver { pixel: V2, point: V3, lines: Vec<(V2, V3)> }
        Quivers { principal: V2, quivers: Vec<Quiver> }
        Matches<2, 5> { intrinsics: [Intrinsics; 2], pixels: [[V2; 5]; 2] }
        UprightMatches { matches: Matches<2, 3>, vertical: [V3; 2] }
        PointsAndTangents { intrinsics: [Intrinsics; 3], pixels: [[V2; 3]; 3], tangents: [[V2; 2]; 3] }
        UncalibratedTriplet { principal: [V2; 3], pixels: [[V2; 4]; 3] }
    }

    fields! {
        Answer<Pose> { solutions: Vec<Pose>, reason: Option<Reason>, paths: PathCounts }
        Intrinsics { focal: V2, principal: V2 }
        CalibratedPose { pose: Pose, intrinsics: Intrinsics }
        FittedPose { pose: Pose, cost: f64 }
        FocalPoses { poses: [Pose; 2], focal: f64 }
        MovingPose { pose: Pose, spin: V3, velocity: V3 }
        PlanarPose { pose: Pose, normal: V3, distance: f64 }
        RadialPose { pose: Pose, focal: f64, distortion: f64 }
        CriticalPoint { point: V3, cost: f64 }
        Triangulated { point: V3, cost: f64, placement: Placement, paths: PathCounts }
        Model { format: ModelFormat, images: Vec<Image>, tracks: Vec<Track> }
        Image { id: u64, name: Option<String>, camera: Camera }
        Track { id: u64, observations: Vec<Observation>, point: Option<V3>, colour: Option<[u8; 3]> }
        Observation { image: usize, pixel: V2 }
        Ransac {
            threshold: f64, confidence: f64, min_samples: usize, max_samples: usize,
            options: Option<Options>
        }
        Consensus<Pose> { solution: Pose, inliers: Vec<usize>, samples: usize, confident: bool }
    }

    variants! {
        ModelFormat { Projective, Bal, Colmap }
        Placement { Proper, AtInfinity, AtCamera, Behind, NoParallax }
        Reason {
            NotFinite, BadIntrinsics, RepeatedPoints, CollinearPoints, NoRealRoot, NotPhysical,
            PathsFailed, Cancelled
        }
    }

    /// A user's problem and estimator need these items, and no others.
    struct Own;

    impl Problem for Own {
        type Input = f64;
        type Solution = f64;
        type Block = crate::Block;
        type Params = crate::BlockParams;
        type Frame = ();

        fn prepare(&p: &f64, _chart: usize) -> Result<(Self::Params, ()), Reason> {
            Ok((crate::BlockParams { p }, ()))
        }

        fn recover(_: &f64, _: &(), root: &RealRoot<Self>) -> Option<f64> {
            Some(root.x)
        }
    }

    impl Estimator<Own> for Vec<f64> {
        const SAMPLE: usize = 1;

        fn count(&self) -> usize {
            self.len()
        }

        fn instance(&self, sample: &[usize]) -> f64 {
            self[sample[0]]
        }

        fn errors(&self, x: &f64) -> impl Iterator<Item = f64> {
            self.iter().map(move |p| (x * x - p).abs())
        }
    }
}

signatures! {
    Solutions::evidence => fn(&Solutions) -> Option<Evidence>;
    Solutions::path_results => fn(&Solutions) -> &[PathResult];
    Solutions::failures => fn(&Solutions) -> &[Failure];
    Found::error => fn(&Found) -> f64;
    Found::condition => fn(&Found) -> f64;
    Found::digits => fn(&Found) -> Option<&'static [[String; 2]]>;
    Options::max_bits => fn(Options, u32) -> Options;
    Options::effort => fn(Options, u32) -> Options;
    Options::digits => fn(Options, usize) -> Options;
    Options::path_results => fn(Options, bool) -> Options;
}

fields! {
    Options { max_bits: u32, effort: u32, digits: usize, path_results: bool }
    PathResult {
        outcome: Outcome, root: Option<usize>, steps: u32, t: f64, bits: u32, winding: Option<u32>,
        cause: Option<Failure>
    }
}

variants! {
    Evidence { Proof, Count, Paths }
    Failure { PrecisionLimit, WorkLimit, Stalled, Jumped, OutOfRange, Ambiguous, NoStartRoot }
}

signatures! {
    System::sensitivity => fn(&System, &[Complex64], &[Complex64]) -> Result<gpuhc::nalgebra::DMatrix<Complex64>>;
    Options::tolerance => fn(Options, f64) -> Options;
    Expression::powi => fn(Expression<'static>, i32) -> Expression<'static>;
    std::ops::Div::div => fn(Expression<'static>, Expression<'static>) -> Expression<'static>;
    std::ops::Div::div => fn(f64, Expression<'static>) -> Expression<'static>;
}

fields! {
    Options { tolerance: Option<f64> }
}

variants! {
    Evidence { Trace }
}

signatures! {
    gpuhc::Anchors::<Block>::from_examples => fn(&[(BlockParams, BlockUnknowns)], usize, Options) -> Result<gpuhc::Anchors<Block>>;
    gpuhc::Anchors::<Block>::from_bytes => fn(&[u8], Options) -> Result<gpuhc::Anchors<Block>>;
    System::anchors => fn(&System, &[(Vec<f64>, Vec<f64>)], usize, Options) -> Result<gpuhc::Anchors>;
    System::anchors_from_bytes => fn(&System, &[u8], Options) -> Result<gpuhc::Anchors>;
    gpuhc::Anchors::solve => fn(&gpuhc::Anchors, &Vec<f64>) -> Result<Solutions>;
    gpuhc::Anchors::solve_batch => fn(&gpuhc::Anchors, &[Vec<f64>]) -> Result<Vec<Solutions>>;
    gpuhc::Anchors::tries => fn(gpuhc::Anchors, usize) -> gpuhc::Anchors;
    gpuhc::Anchors::reconfigured => fn(&gpuhc::Anchors, Options) -> Result<gpuhc::Anchors>;
    gpuhc::Anchors::to_bytes => fn(&gpuhc::Anchors) -> Vec<u8>;
}

variants! {
    StartKind { Anchors }
}

use gpuhc::Kernel;

variants! {
    Kernel { Auto, Generic, Generated }
}

signatures! {
    Options::kernel => fn(Options, Kernel) -> Options;
}

fields! {
    Options { kernel: Kernel }
}

#[cfg(feature = "vision")]
mod rigs_and_doubts {
    use gpuhc::nalgebra::{Vector2, Vector3};
    use gpuhc::vision::*;
    use gpuhc::{Options, Result};

    type V2 = Vector2<f64>;
    type V3 = Vector3<f64>;
    type Found<S> = Result<Option<Consensus<S>>>;

    signatures! {
        Trifocal4pt::solve => fn(&Matches<3, 4>) -> Result<Answer<[Pose; 2]>>;
        Trifocal4pt::solve_anchored => fn(&[Matches<3, 4>], &Options) -> Result<Option<Vec<Vec<[Pose; 2]>>>>;
        GeneralizedRelpose6pt::solve => fn(&RigRays<2, 6>) -> Result<Answer<Pose>>;
        GeneralizedTrifocal4pt::solve => fn(&RigRays<3, 4>) -> Result<Answer<[Pose; 2]>>;
        GeneralizedTrifocal6line::solve => fn(&RigSegments) -> Result<Answer<[Pose; 2]>>;
        TrackMatches::new => fn([Lens; 3], &[[V2; 3]]) -> TrackMatches;
        RigMatches::new => fn(&[Camera], &[[(usize, V2); 2]]) -> RigMatches<2>;
        SegmentMatches::new => fn(&[Camera], &[[(usize, [V2; 2]); 3]]) -> SegmentMatches;
        Ransac::anchors => fn(Ransac, bool) -> Ransac;
        Ransac::run::<Trifocal4pt> => fn(&Ransac, &TrackMatches) -> Found<[Pose; 2]>;
        Ransac::run::<GeneralizedRelpose6pt> => fn(&Ransac, &RigMatches<2>) -> Found<Pose>;
        Ransac::run::<GeneralizedTrifocal4pt> => fn(&Ransac, &RigMatches<3>) -> Found<[Pose; 2]>;
        Ransac::run::<GeneralizedTrifocal6line> => fn(&Ransac, &SegmentMatches) -> Found<[Pose; 2]>;
        Model::check_camera => fn(&Model, usize) -> Result<()>;
    }

    literals! {
        Ray { origin: V3, direction: V3 }
        RigRays<2, 6> { rays: [[Ray; 6]; 2] }
        Segment { origin: V3, ends: [V3; 2] }
        RigSegments { segments: [[Segment; 6]; 3] }
    }

    fields! {
        Ransac { anchors: bool }
        Consensus<Pose> { undetermined: Vec<String>, alternatives: Vec<Pose> }
        Triangulated { optimal: bool }
    }
}

#[test]
fn the_defaults_ask_for_every_root() {
    let Options { seed, start, certify, endgame, wanted, .. } = Options::new();
    assert_eq!((seed, start, certify), (0, StartKind::Auto, false));
    assert_eq!((endgame, wanted), (true, Wanted::All));
}
