//! Storing an array of plain words as its bytes, so that it loads with one copy.

use bytemuck::Pod;
use serde::{Deserialize, Deserializer, Serializer, de};

pub(super) fn serialize<T: Pod, S: Serializer>(items: &[T], to: S) -> Result<S::Ok, S::Error> {
    to.serialize_bytes(bytemuck::cast_slice(items))
}

pub(super) fn deserialize<'de, T: Pod, D: Deserializer<'de>>(from: D) -> Result<Vec<T>, D::Error> {
    let bytes = <&[u8]>::deserialize(from)?;
    if bytes.len() % size_of::<T>() != 0 {
        return Err(de::Error::custom("an array is cut short"));
    }
    Ok(bytemuck::pod_collect_to_vec(bytes))
}
