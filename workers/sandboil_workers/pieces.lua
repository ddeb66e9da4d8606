-- The pieces of work, and how many bytes they take.
--
-- A piece's key holds its bytes, or a pointer to a blob in the bulk store: "NAME SIZE CRC P".
-- A blob is named STORE-ROUND-RANDOM. It is in BLOBS while a pointer names it, and then in UNUSED
-- until a sweeper has deleted it. A writer that dies leaves a blob that is in neither. Sweepers
-- list the bulk store in numbered rounds, and delete such blobs once they are two rounds old.
-- By then no writer may point at them, however long it was held up.

local BULK, BLOBS, UNUSED = prefix .. 'bulk', prefix .. 'blobs', prefix .. 'blobs:unused'

local function piece(id, name) return prefix .. 'piece:' .. id .. ':' .. name end
local function is_stale(round) return redis.call('HGET', BULK, 'round') - round >= 2 end

-- A piece's size, and its blob if it has one.
local function measure(id, name)
  local at = piece(id, name)
  if redis.call('GETRANGE', at, -1, -1) ~= 'P' then return redis.call('STRLEN', at) end
  local blob, size = string.match(redis.call('GET', at), '^(%S+) (%d+)')
  return tonumber(size), blob
end

-- Count bytes, or with a minus give them back. What 0.1.0 stored is counted when it is upgraded.
local function charge(id, size, blob)
  local owner = get(id, 'owner')
  if size == 0 or not owner or get(id, 'keep_ms') then return end
  redis.call('HINCRBY', key(id), 'bytes', whole(size))
  if not blob then redis.call('HINCRBY', key(id), 'redis_bytes', whole(size)) end
  local total = owned(owner, 'bytes')
  if redis.call('INCRBY', total, whole(size)) <= 0 then redis.call('DEL', total) end
end

local function drop_piece(id, name)
  local size, blob = measure(id, name)
  if redis.call('SREM', key(id, 'pieces'), name) == 1 then charge(id, -size, blob) end
  redis.call('UNLINK', piece(id, name))
  if blob then
    redis.call('SREM', BLOBS, blob)
    redis.call('SADD', UNUSED, blob)
  end
end

local function drop_pieces(id, pattern, spared)
  for _, name in ipairs(redis.call('SMEMBERS', key(id, 'pieces'))) do
    if name ~= spared and string.find(name, pattern) then drop_piece(id, name) end
  end
end

local function rename_piece(id, old, new)
  drop_piece(id, new)
  redis.call('RENAME', piece(id, old), piece(id, new))
  redis.call('SREM', key(id, 'pieces'), old)
  redis.call('SADD', key(id, 'pieces'), new)
end

-- What a writer must know to place its pieces. The first one names the store, so that stores
-- which share a folder or a bucket leave each other's blobs alone.
function operations.placing()
  if redis.call('HSETNX', BULK, 'name', given.fresh_name) == 1 then
    redis.call('HSET', BULK, 'round', 0)
  end
  local name, round = unpack(redis.call('HMGET', BULK, 'name', 'round'))
  return { name = name, round = round, redis_bytes = tonumber(get(given.id, 'redis_bytes') or 0) }
end

-- Pieces were just written. Own them, or drop them and say why.
function operations.adopt()
  local id, refused = given.id, false
  local owner = get(id, 'owner')
  for _, name in ipairs(given.names) do
    local size, blob = measure(id, name)
    if redis.call('SADD', key(id, 'pieces'), name) == 1 then charge(id, size, blob) end
    if blob then redis.call('SADD', BLOBS, blob) end
    if blob and is_stale(given.round) then refused = 'stale' end
  end
  if not owner or (get(id, 'state') and not unfinished(id)) then
    refused = 'gone'
  elseif given.most and tonumber(redis.call('GET', owned(owner, 'bytes')) or 0) > given.most then
    refused = 'quota'
  end
  if refused then
    for _, name in ipairs(given.names) do drop_piece(id, name) end
  end
  return refused
end

-- Blobs to delete now. They stay in UNUSED until the sweeper says that they are gone.
function operations.unused_blobs()
  if redis.call('EXISTS', UNUSED) == 0 or not my_turn('deleting', given.lock_ms) then return {} end
  return redis.call('SRANDMEMBER', UNUSED, given.count)
end

-- Begin a round if one is due. Returns the store's name, and the last round that is now stale.
function operations.begin_round()
  local name = redis.call('HGET', BULK, 'name')
  if not name or not my_turn('listing', given.lock_ms) then return false end
  return { name = name, stale = redis.call('HINCRBY', BULK, 'round', 1) - 2 }
end

-- Checked here again, since Redis may have been replaced while the sweeper was listing.
function operations.condemn_blobs()
  if redis.call('HGET', BULK, 'name') ~= given.name then return false end
  for _, blob in ipairs(given.blobs) do
    local round = string.match(blob, '-(%d+)-')
    if is_stale(round) and redis.call('SISMEMBER', BLOBS, blob) == 0 then
      redis.call('SADD', UNUSED, blob)
    end
  end
  return true
end
