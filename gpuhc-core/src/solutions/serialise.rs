//! [`Solutions`] and [`Root`] for serde, as their methods show them. They borrow from a system, so
//! they are written and not read back.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::{Root, Solutions, Variables};

impl<S: Variables> Serialize for Solutions<S> {
    fn serialize<W: Serializer>(&self, writer: W) -> Result<W::Ok, W::Error> {
        let mut fields = writer.serialize_struct("Solutions", 5)?;
        fields.serialize_field("variables", &self.system().variables().collect::<Vec<_>>())?;
        fields.serialize_field("solutions", &self.iter().collect::<Vec<_>>())?;
        fields.serialize_field("paths", &self.paths())?;
        fields.serialize_field("complete", &self.is_complete())?;
        fields.serialize_field("positive_dimensional", &self.has_component())?;
        fields.end()
    }
}

impl<S: Variables> Serialize for Root<'_, S> {
    fn serialize<W: Serializer>(&self, writer: W) -> Result<W::Ok, W::Error> {
        let mut fields = writer.serialize_struct("Root", 6)?;
        fields.serialize_field("x", self.x())?;
        fields.serialize_field("real", &self.is_real())?;
        fields.serialize_field("singular", &self.is_singular())?;
        fields.serialize_field("multiplicity", &self.multiplicity())?;
        fields.serialize_field("residual", &self.residual())?;
        fields.serialize_field("certificate", &self.certificate())?;
        fields.end()
    }
}
