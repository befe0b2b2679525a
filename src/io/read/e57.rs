//! ASTM E57: every scan, moved by its pose, less the points flagged invalid. The `e57` crate unpacks it.

use std::error::Error as _;
use std::io::Seek;

use e57::{E57Reader, PointCloud as Scan, RecordDataType, RecordName, RecordValue};
use nalgebra::{Isometry3, Point3, Quaternion, UnitQuaternion, Vector3};

use super::batch::{BATCH_POINTS, Batch};
use super::crs::Crs;
use super::station;
use super::{Reader, guarded};
use crate::error::{Error, Result};
use crate::io::message::{cannot_read, malformed, past_limit, printable};
use crate::points::Precision;

/// The deepest nesting of XML elements. Real files reach 8, and the parser recurses.
const DEEPEST_XML: usize = 64;

/// The most fields that a point may have. The standard defines 20.
const MOST_FIELDS: usize = 128;

fn damaged(error: e57::Error) -> Error {
    /// The crate's messages can quote a file at any length.
    const LONGEST: usize = 300;
    let message = error.source().map_or_else(|| error.to_string(), |cause| format!("{error}: {cause}"));
    malformed(printable(&message.as_bytes()[..message.len().min(LONGEST)]))
}

pub(super) fn read(reader: &mut Reader) -> Result<()> {
    let Reader { task, input, output, .. } = reader;
    let len = input.make_seekable(*task)?;
    check_header(input.peek(48)?, len)?;
    guarded("E57", || {
        check_nesting(&E57Reader::raw_xml(&mut *input).map_err(damaged)?)?;
        input.rewind().map_err(cannot_read)?;
        let mut file = E57Reader::new(input).map_err(damaged)?;
        output.crs = file.coordinate_metadata().and_then(|text| Crs::from_wkt(text.as_bytes()));
        let scans = file.pointclouds();
        let total = scans.iter().fold(0u64, |sum, scan| sum.saturating_add(scan.records));
        output.expect(total.min(len));
        let mut done = 0u64;
        for (index, scan) in scans.iter().enumerate().filter(|(_, scan)| scan.records > 0) {
            let in_scan = |fault: &dyn std::fmt::Display| malformed(format!("scan {}: {fault}", index + 1));
            let decoder = Decoder::new(scan, len).map_err(|fault| in_scan(&fault))?;
            let mut batch = Batch { precision: decoder.precision(), ..Batch::default() };
            let station = decoder.station();
            if station.is_some() {
                output.begin_scan(station::Scan::unordered());
            }
            for (found, values) in (0u64..).zip(file.pointcloud_raw(scan).map_err(damaged)?) {
                let values = values.map_err(|error| {
                    in_scan(&format!(
                        "it promises {} points, and fails after {found}: {}",
                        scan.records,
                        damaged(error)
                    ))
                })?;
                decoder.decode(&values, &mut batch);
                done += 1;
                if done.is_multiple_of(BATCH_POINTS as u64) || found + 1 == scan.records {
                    output.deliver(&mut batch, done as f32 / total as f32)?;
                }
            }
            output.end_scan(station.as_slice())?;
        }
        Ok(())
    })
}

/// Holds the header's lengths against the file's, before anything is allocated by them.
fn check_header(head: &[u8], len: u64) -> Result<()> {
    if !head.starts_with(b"ASTM-E57") {
        return Err(malformed("an E57 file starts with \"ASTM-E57\", and this one does not"));
    }
    let word =
        |at: usize| head.get(at..).and_then(<[u8]>::first_chunk).map_or(u64::MAX, |word| u64::from_le_bytes(*word));
    match word(16).max(word(32)) {
        u64::MAX => Err(malformed("the file is cut off inside its E57 header")),
        promised if promised > len => {
            Err(malformed(format!("the file is cut off: it promises {promised} bytes and holds {len}")))
        }
        _ => Ok(()),
    }
}

/// Bounds the nesting from above: a tag counts as closed only where it surely is.
fn check_nesting(mut xml: &[u8]) -> Result<()> {
    let mut depth = 0usize;
    while let Some(start) = memchr::memchr(b'<', xml) {
        xml = &xml[start + 1..];
        let past = |end: &[u8]| memchr::memmem::find(xml, end).unwrap_or(xml.len());
        let len = match xml {
            [b'!', b'-', b'-', ..] => 3 + memchr::memmem::find(&xml[3..], b"-->").unwrap_or(xml.len() - 3),
            [b'!', b'[', ..] => past(b"]]>"),
            [b'?', ..] => past(b"?>"),
            [b'/', ..] => {
                depth = depth.saturating_sub(1);
                0
            }
            _ => {
                let len = tag_len(xml);
                depth += usize::from(!xml[..len].ends_with(b"/"));
                len
            }
        };
        if depth > DEEPEST_XML {
            return Err(past_limit(format!("the E57 file's XML is nested deeper than the limit of {DEEPEST_XML}")));
        }
        xml = &xml[len..];
    }
    Ok(())
}

/// The bytes before the `>` that ends a tag, which is none in an attribute's quotes.
fn tag_len(tag: &[u8]) -> usize {
    let mut quote = None;
    let ends = |&byte: &u8| {
        match quote {
            None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
            Some(open) if byte == open => quote = None,
            _ => {}
        }
        quote.is_none() && byte == b'>'
    };
    tag.iter().position(ends).unwrap_or(tag.len())
}

/// Three fields of a scan's prototype, and the one that is not zero where they are invalid.
#[derive(Clone, Copy)]
struct Triple {
    fields: [usize; 3],
    invalid: Option<usize>,
}

struct Decoder<'a> {
    scan: &'a Scan,
    cartesian: Option<Triple>,
    /// Range, azimuth and elevation.
    spherical: Option<Triple>,
    color: Option<Triple>,
    /// The values of black and white, where the scan states them.
    color_range: Option<[f64; 2]>,
    normal: Option<Triple>,
    /// `None` where it would move nothing.
    pose: Option<Isometry3<f64>>,
}

impl<'a> Decoder<'a> {
    fn new(scan: &'a Scan, file_len: u64) -> Result<Self, String> {
        use RecordName::*;
        let index = |name: &RecordName| scan.prototype.iter().position(|record| record.name == *name);
        let triple = |[x, y, z]: [RecordName; 3], invalid: RecordName| {
            Some(Triple { fields: [index(&x)?, index(&y)?, index(&z)?], invalid: index(&invalid) })
        };
        let extension = |wanted: &str| {
            scan.prototype.iter().position(|record| matches!(&record.name, Unknown { name, .. } if name == wanted))
        };
        let normal = || Some([extension("normalX")?, extension("normalY")?, extension("normalZ")?]);
        let color = triple([ColorRed, ColorGreen, ColorBlue], IsColorInvalid);
        let decoder = Self {
            scan,
            cartesian: triple([CartesianX, CartesianY, CartesianZ], CartesianInvalidState),
            spherical: triple([SphericalRange, SphericalAzimuth, SphericalElevation], SphericalInvalidState),
            color,
            color_range: color.and_then(|color| color_range(scan, &scan.prototype[color.fields[0]].data_type)),
            normal: normal().map(|fields| Triple { fields, invalid: None }),
            pose: pose(scan)?,
        };
        let point_bits: u64 = scan.prototype.iter().map(|record| bits(&record.data_type)).sum();
        if decoder.cartesian.or(decoder.spherical).is_none() || point_bits == 0 {
            Err("its points have no coordinates".into())
        } else if scan.prototype.len() > MOST_FIELDS {
            Err(format!("its points have {} fields, which is past the limit of {MOST_FIELDS}", scan.prototype.len()))
        } else if scan.records > 8 * file_len / point_bits {
            Err(format!(
                "it promises {} points, and the file holds {} at most",
                scan.records,
                8 * file_len / point_bits
            ))
        } else {
            Ok(decoder)
        }
    }

    /// Where the scan says that its sensor stood. Any cloud can be saved without a pose, so the origin counts only
    /// for one that has a scanner's angles, or its rows and columns.
    fn station(&self) -> Option<[f64; 3]> {
        let is_structured = self.spherical.is_some() || self.scan.has_row_column();
        self.pose.map(|pose| pose.translation.into()).or(is_structured.then_some([0.0; 3]))
    }

    fn precision(&self) -> Precision {
        let is_single = |field: &usize| matches!(self.scan.prototype[*field].data_type, RecordDataType::Single { .. });
        let is_untouched = self.pose.is_none() && self.spherical.is_none();
        match self.cartesian {
            Some(cartesian) if is_untouched && cartesian.fields.iter().all(is_single) => Precision::Single,
            _ => Precision::Double,
        }
    }

    fn decode(&self, values: &[RecordValue], batch: &mut Batch) {
        let value = |field: usize| values[field].to_f64(&self.scan.prototype[field].data_type).unwrap_or(f64::NAN);
        let valid = |triple: Option<Triple>| {
            triple
                .filter(|triple| triple.invalid.is_none_or(|flag| value(flag) == 0.0))
                .map(|triple| triple.fields.map(value))
        };
        let from_spherical = |[range, azimuth, elevation]: [f64; 3]| {
            let across = range * elevation.cos();
            [across * azimuth.cos(), across * azimuth.sin(), range * elevation.sin()]
        };
        let Some(position) = valid(self.cartesian).or_else(|| valid(self.spherical).map(from_spherical)) else {
            return;
        };
        batch.positions.push(self.pose.map_or(position, |pose| (pose * Point3::from(position)).into()));
        if self.color.is_some() {
            let [black, white] = self.color_range.unwrap_or([0.0, 1.0]);
            let color = valid(self.color).unwrap_or([f64::NAN; 3]);
            batch.colors.push(color.map(|value| ((value - black) / (white - black)) as f32));
        }
        if let Some(normal) = valid(self.normal).map(Vector3::from) {
            batch.normals.push(self.pose.map_or(normal, |pose| pose * normal).cast::<f32>().into());
        }
    }
}

/// The bits that a value of this type takes in the file.
fn bits(data_type: &RecordDataType) -> u64 {
    match *data_type {
        RecordDataType::Single { .. } => 32,
        RecordDataType::Double { .. } => 64,
        RecordDataType::Integer { min, max } | RecordDataType::ScaledInteger { min, max, .. } => {
            (u64::BITS - (max.saturating_sub(min).max(0) as u64).leading_zeros()).into()
        }
    }
}

fn color_range(scan: &Scan, red: &RecordDataType) -> Option<[f64; 2]> {
    let stated = scan.color_limits.as_ref().and_then(|limits| {
        Some([limits.red_min.as_ref()?.to_f64(red).ok()?, limits.red_max.as_ref()?.to_f64(red).ok()?])
    });
    let of_type = match *red {
        RecordDataType::Integer { min, max } if max <= u16::MAX.into() => Some([min as f64, max as f64]),
        _ => None,
    };
    stated.into_iter().chain(of_type).find(|[black, white]| black < white)
}

fn pose(scan: &Scan) -> Result<Option<Isometry3<f64>>, String> {
    let Some(e57::Transform { rotation, translation }) = &scan.transform else { return Ok(None) };
    let rotation = Quaternion::new(rotation.w, rotation.x, rotation.y, rotation.z);
    let translation = Vector3::new(translation.x, translation.y, translation.z);
    if !rotation.coords.iter().chain(&translation).all(|value| value.is_finite()) {
        return Err("its pose is not finite".into());
    }
    // Some writers leave the rotation all zero for none.
    let rotation = UnitQuaternion::try_new(rotation, 0.0).unwrap_or_else(UnitQuaternion::identity);
    Ok(Some(Isometry3::from_parts(translation.into(), rotation)).filter(|pose| *pose != Isometry3::identity()))
}
