// The work is kept in the browser's own database, which holds files of any size and never leaves the machine.
const STORE = 'work';

function outcome<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

let database: IDBDatabase | undefined;

/** Everything that was kept, by name. Empty where the browser allows no storage. */
export async function recall(): Promise<Record<string, unknown>> {
  try {
    const opening = indexedDB.open('voltfit', 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    database = await outcome(opening);
    const store = database.transaction(STORE).objectStore(STORE);
    const [names, values] = await Promise.all([outcome(store.getAllKeys()), outcome(store.getAll())]);
    return Object.fromEntries(names.map((name, k) => [name, values[k]]));
  } catch {
    return {};
  }
}

/** Keeps all of these values or none, and says which. */
export function keep(values: Record<string, unknown>): Promise<boolean> {
  return new Promise<boolean>((resolve) => {
    const transaction = (database as IDBDatabase).transaction(STORE, 'readwrite');
    transaction.oncomplete = () => resolve(true);
    transaction.onabort = () => resolve(false);
    for (const [name, value] of Object.entries(values)) transaction.objectStore(STORE).put(value, name);
    transaction.commit();
  }).catch(() => false);
}
