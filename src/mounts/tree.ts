import { invalidType } from '../core/arguments.js';
import type { Mount } from '../core/mount.js';

/** A mount, and those that are mounted on it. */
export interface MountNode<Entry extends Mount = Mount> {
  mount: Entry;
  /** In the order of the list. */
  children: MountNode<Entry>[];
  /** Whether its mount point leads elsewhere, because of another mount of the list. */
  covered: boolean;
}

const keyOf = (mount: Mount): number => mount.uniqueId ?? mount.id;
const parentKeyOf = (mount: Mount): number => mount.parentUniqueId ?? mount.parentId;

function checkMounts(mounts: unknown): void {
  if (!Array.isArray(mounts)) throw invalidType('mounts', 'an array', mounts);
  for (const [index, mount] of (mounts as (Partial<Mount> | null)[]).entries()) {
    const hasIds = typeof mount?.id === 'number' && typeof mount.parentId === 'number';
    if (!hasIds || typeof mount.mountPoint !== 'string') {
      throw invalidType(`mounts[${index}]`, 'a Mount', mount);
    }
  }
}

/** Each node's parent. A loop, such as a root that is its own parent, is cut where it closes. */
function findParents<Node extends MountNode>(nodes: readonly Node[]): Map<Node, Node | undefined> {
  const byKey = new Map(nodes.map((node) => [keyOf(node.mount), node]));
  const parents = new Map<Node, Node | undefined>();
  const climbed = new Set<Node | undefined>();
  for (const start of nodes) {
    for (let node: Node | undefined = start; node && !parents.has(node);) {
      const parent = byKey.get(parentKeyOf(node.mount));
      parents.set(node, climbed.add(node).has(parent) ? undefined : parent);
      node = parent;
    }
    climbed.clear();
  }
  return parents;
}

/**
 * Of the mounts on one parent, those that a path never reaches because it enters another first.
 * A walk starts at `/` without entering what is mounted there, so such a mount hides nothing.
 */
function hiddenBySiblings(siblings: readonly MountNode[]): MountNode[] {
  if (siblings.length < 2) return [];
  const byPoint = new Map(siblings.map((node) => [node.mount.mountPoint, node]));
  return siblings.filter((node) => {
    const path = node.mount.mountPoint;
    for (let end = path.indexOf('/', 1); end !== -1; end = path.indexOf('/', end + 1)) {
      if (byPoint.has(path.slice(0, end))) return true;
    }
    return path === '/' || byPoint.get(path) !== node;
  });
}

function groupByParent(roots: readonly MountNode[]): Iterable<MountNode[]> {
  const groups = new Map<number, MountNode[]>();
  for (const root of roots) {
    const key = parentKeyOf(root.mount);
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(root);
  }
  return groups.values();
}

function markCovered(roots: readonly MountNode[]): void {
  const hidden = new Set([...groupByParent(roots)].flatMap(hiddenBySiblings));
  const queue = [...roots];
  for (const node of queue) {
    const { mountPoint } = node.mount;
    const isHidden = hidden.has(node);
    node.covered = isHidden;
    for (const child of hiddenBySiblings(node.children)) hidden.add(child);
    for (const child of node.children) {
      if (isHidden || child.mount.mountPoint === '/') hidden.add(child);
      else if (child.mount.mountPoint === mountPoint) node.covered = true;
      queue.push(child);
    }
  }
}

/**
 * Arranges mounts by parent, and tells which are [covered](queries.md#covered-mounts). Each mount
 * appears once. It takes linear time, and no depth is too great.
 *
 * @param mounts - Any list of mounts, as from `listMounts()` or `parseMountinfo()`.
 * @returns The roots, which are the mounts whose parent is not in the list.
 * @example
 * ```js
 * import { listMounts, mountTree } from 'fsinfo';
 *
 * const [{ children }] = mountTree(await listMounts({ under: '/mnt' }));
 * for (const { mount, covered } of children) console.log(mount.mountPoint, covered);
 * ```
 */
export function mountTree<Entry extends Mount>(mounts: readonly Entry[]): MountNode<Entry>[] {
  checkMounts(mounts);
  const nodes = mounts.map((mount): MountNode<Entry> => ({ mount, children: [], covered: false }));
  const parents = findParents(nodes);
  const roots: MountNode<Entry>[] = [];
  for (const node of nodes) (parents.get(node)?.children ?? roots).push(node);
  markCovered(roots);
  return roots;
}

/** Every node of the tree of these mounts. */
export function allNodes(mounts: readonly Mount[]): MountNode[] {
  const nodes = mountTree(mounts);
  for (const node of nodes) for (const child of node.children) nodes.push(child);
  return nodes;
}
