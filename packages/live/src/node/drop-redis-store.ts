/** Deletes all that a store in Redis holds. */
export async function dropRedisStore(address: string): Promise<void> {
  const { RedisStore } = await import('./redis-store.js');
  const store = await RedisStore.open(address, () => undefined);
  try {
    await store.drop();
  } finally {
    await store.close();
  }
}
