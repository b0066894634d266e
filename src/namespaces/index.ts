export { listMountNamespaces, listMountNamespacesSync, type MountNamespace } from './discovery.js';
export type { NamespaceReference } from './reference.js';
