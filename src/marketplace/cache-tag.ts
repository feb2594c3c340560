/** Everything that the marketplace caches carries this tag, and every write invalidates it. */
export const LISTINGS_TAG = "marketplace";
