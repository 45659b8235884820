/** The API's path from the one that was typed: nothing, or one that ends in `/api` or `/api/v1`. */
export function apiBasePath(typedPath: string): string {
  return `${typedPath.replace(/\/api(\/v1)?$/, "")}/api/v1`;
}
