#!lua flags=allow-oom
-- Every change to a record, each one atomic. ARGV is the key prefix, an operation, and JSON.
-- They may run when memory is full, since they are what frees it.
--
-- A record moves waiting > running > done, failed or dismissed. Its current `stage` has `steps`
-- steps: `next` is the first never handed out, and those handed out hold a lease until done.
-- A record `needs` others (a job its datasets, an export its job) and is among their `users`.

local prefix, given = ARGV[1], cjson.decode(ARGV[3])
local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)
local ACTIVE, EXPIRY = prefix .. 'active', prefix .. 'expiry'

local function key(id, part) return prefix .. 'work:' .. id .. (part and ':' .. part or '') end
local function piece(id, name) return prefix .. 'piece:' .. id .. ':' .. name end
local function owned(owner, what) return prefix .. 'owner:' .. owner .. ':' .. what end
local function get(id, field) return redis.call('HGET', key(id), field) end
local function set(id, ...) redis.call('HSET', key(id), ...) end
local function whole(number) return string.format('%.0f', number) end
local function needs(id) return cjson.decode(get(id, 'needs') or '[]') end
local function users(id) return redis.call('SMEMBERS', key(id, 'users')) end

-- A message is its English, and its code with values as JSON.
local function say(id, message) set(id, 'message', message.english, 'coded', message.coded) end
local function fixed(english, code)
  return { english = english, coded = '{"code":"' .. code .. '","values":{}}' }
end

local function unfinished(id)
  local state = get(id, 'state')
  return state == 'waiting' or state == 'running'
end

local function drop_pieces(id, pattern)
  for _, name in ipairs(redis.call('SMEMBERS', key(id, 'pieces'))) do
    if string.find(name, pattern) then
      redis.call('UNLINK', piece(id, name))
      redis.call('SREM', key(id, 'pieces'), name)
    end
  end
end

local function touch(id)
  local keep = get(id, 'keep_ms')
  if not keep then return end
  redis.call('ZADD', EXPIRY, whole(now + keep), id)
  for _, needed in ipairs(needs(id)) do touch(needed) end
end

local function stop(id)
  redis.call('SREM', ACTIVE, id)
  redis.call('DEL', key(id, 'leases'), key(id, 'tries'))
  local owner, kind = get(id, 'owner'), get(id, 'kind')
  if owner then redis.call('SREM', owned(owner, 'unfinished:' .. kind), id) end
end

local purge

-- What was kept only for others' sake goes with the last of them.
local function tidy(id)
  if get(id, 'unwanted') and #users(id) == 0 then purge(id) end
end

-- Let go of what this needs.
local function release(id)
  local needed = needs(id)
  redis.call('HDEL', key(id), 'needs')
  for _, other in ipairs(needed) do
    redis.call('SREM', key(other, 'users'), id)
    tidy(other)
  end
end

local function unlist(id)
  local owner, once = get(id, 'owner'), get(id, 'once')
  if owner then redis.call('ZREM', owned(owner, get(id, 'kind')), id) end
  if once then redis.call('DEL', once) end
  redis.call('HDEL', key(id), 'once')
end

purge = function(id)
  for _, user in ipairs(users(id)) do purge(user) end
  stop(id)
  unlist(id)
  release(id)
  drop_pieces(id, '')
  redis.call('DEL', key(id), key(id, 'users'))
  redis.call('ZREM', EXPIRY, id)
end

-- A dataset that jobs still use is hidden, and goes with the last of them.
local function remove(id)
  if get(id, 'kind') ~= 'dataset' or #users(id) == 0 then return purge(id) end
  unlist(id)
  set(id, 'unwanted', 1, 'hidden', 1)
end

local function finish(id, state, message)
  local kind = get(id, 'kind')
  if unfinished(id) then
    redis.call('HINCRBY', prefix .. 'totals', kind .. '/' .. state, 1)
    redis.call('HINCRBY', prefix .. 'totals', kind .. '/ms', whole(now - get(id, 'created')))
    set(id, 'finished', whole(now))
  end
  stop(id)
  set(id, 'state', state, 'updated', whole(now))
  say(id, message)
  if state == 'done' then
    set(id, 'progress', 100)
    drop_pieces(id, '^scratch/')
  elseif kind == 'dataset' then -- its problems say why it failed
    for _, pattern in ipairs({ '^scratch/', '^ground/', '^areas/' }) do drop_pieces(id, pattern) end
  else
    for _, user in ipairs(users(id)) do purge(user) end
    drop_pieces(id, '')
    if kind == 'job' then release(id) end
  end
  touch(id)
end

-- How many steps could be handed out now.
local function claimable(id)
  if not unfinished(id) then return 0 end
  for _, needed in ipairs(needs(id)) do
    if unfinished(needed) then return 0 end
  end
  local lapsed = redis.call('ZCOUNT', key(id, 'leases'), '-inf', whole(now))
  return get(id, 'steps') - get(id, 'next') + lapsed
end

-- Whether the step is still to be done. Whoever finishes it first counts; steps are idempotent.
local function still_to_do(step)
  return get(step.id, 'state') == 'running' and tonumber(get(step.id, 'stage')) == step.stage
    and redis.call('ZSCORE', key(step.id, 'leases'), step.step) ~= false
end

local function settle_staged(step, keep)
  for name, staged in pairs(step.staged) do
    redis.call('SREM', key(step.id, 'pieces'), staged)
    if keep then
      redis.call('UNLINK', piece(step.id, name))
      redis.call('RENAME', piece(step.id, staged), piece(step.id, name))
      redis.call('SADD', key(step.id, 'pieces'), name)
    else
      redis.call('UNLINK', piece(step.id, staged))
    end
  end
end

local operations = {}

-- An upload has no record yet; an entry in the expiry set is what cleans up after it.
function operations.receiving()
  redis.call('ZADD', EXPIRY, whole(now + given.keep_ms), given.id)
  return true
end

-- Pieces were just written: own them, or drop them if their work has gone meanwhile.
function operations.adopt()
  local wanted = unfinished(given.id)
    or (not get(given.id, 'state') and redis.call('ZSCORE', EXPIRY, given.id) ~= false)
  for _, name in ipairs(given.names) do
    if wanted then
      redis.call('SADD', key(given.id, 'pieces'), name)
    else
      redis.call('UNLINK', piece(given.id, name))
    end
  end
  return wanted
end

-- What an earlier request with the same idempotency key made.
function operations.earlier()
  local id = given.once and redis.call('GET', owned(given.owner, 'once:' .. given.once))
  if not id then return false end
  return get(id, 'fingerprint') == given.fingerprint and { id = id } or { refused = 'reused' }
end

function operations.submit()
  local id, earlier = given.id, operations.earlier()
  if earlier then return earlier end
  if get(id, 'state') then return { id = id } end
  local open_ones = owned(given.owner, 'unfinished:' .. given.kind)
  if redis.call('SCARD', open_ones) >= given.most then return { refused = 'busy' } end
  for _, needed in ipairs(given.needs) do
    local state = get(needed, 'state')
    if not state or state == 'dismissed' or get(needed, 'hidden') then return { refused = 'gone' } end
  end
  set(id, 'kind', given.kind, 'owner', given.owner, 'spec', given.spec, 'state', 'waiting',
    'progress', 0, 'stage', 0, 'steps', 1, 'next', 0, 'done', 0,
    'created', whole(now), 'updated', whole(now), 'kicked', whole(now),
    'keep_ms', whole(given.keep_ms), 'request_id', given.request_id)
  say(id, fixed('Waiting', 'store.waiting'))
  if #given.needs > 0 then set(id, 'needs', cjson.encode(given.needs)) end
  for _, needed in ipairs(given.needs) do redis.call('SADD', key(needed, 'users'), id) end
  if given.listed then
    local micros = clock[1] .. string.format('%06d', clock[2])
    redis.call('ZADD', owned(given.owner, given.kind), micros, id)
  elseif given.kind == 'dataset' then
    set(id, 'unwanted', 1) -- inline boreholes, which last as long as their job
  end
  if given.once then
    local once = owned(given.owner, 'once:' .. given.once)
    redis.call('SET', once, id)
    set(id, 'once', once, 'fingerprint', given.fingerprint)
  end
  redis.call('SADD', open_ones, id)
  redis.call('SADD', ACTIVE, id)
  touch(id)
  return { id = id }
end

function operations.claim()
  local id, leases = given.id, key(given.id, 'leases')
  if claimable(id) == 0 then return false end
  local step = redis.call('ZRANGEBYSCORE', leases, '-inf', whole(now), 'LIMIT', 0, 1)[1]
    or redis.call('HINCRBY', key(id), 'next', 1) - 1
  redis.call('ZADD', leases, whole(now + given.lease_ms), step)
  redis.call('HSETNX', key(id), 'started', whole(now))
  set(id, 'state', 'running', 'kicked', whole(now))
  local tries = redis.call('HINCRBY', key(id, 'tries'), step, 1)
  return { stage = tonumber(get(id, 'stage')), step = tonumber(step), tries = tries }
end

function operations.renew()
  if not still_to_do(given) then return false end
  redis.call('ZADD', key(given.id, 'leases'), whole(now + given.lease_ms), given.step)
  return true
end

-- Store a step's pieces and count it. Returns the work that now has steps to hand out.
function operations.commit()
  local id, counts = given.id, still_to_do(given)
  settle_staged(given, counts)
  if not counts then return {} end
  redis.call('ZREM', key(id, 'leases'), given.step)
  local done, steps = redis.call('HINCRBY', key(id), 'done', 1), tonumber(get(id, 'steps'))
  local progress = math.floor(given.from + (given.to - given.from) * done / steps)
  set(id, 'progress', math.min(progress, 99), 'updated', whole(now))
  say(id, given.doing)
  if done < steps then return {} end
  if given.facts then
    set(id, 'facts', given.facts)
    finish(id, given.failure and 'failed' or 'done', given.failure or fixed('Done', 'stage.done'))
    return { wake = users(id) }
  end
  redis.call('DEL', key(id, 'tries'))
  set(id, 'stage', given.stage + 1, 'steps', given.following, 'next', 0, 'done', 0)
  say(id, given.next_doing)
  return { opened = given.following }
end

function operations.fail()
  if not still_to_do(given) then return {} end
  finish(given.id, 'failed', given.failure)
  return { wake = users(given.id) }
end

function operations.dismiss()
  if get(given.id, 'state') then finish(given.id, 'dismissed', fixed('Dismissed', 'store.dismissed')) end
  return true
end

function operations.remove()
  remove(given.id)
  return true
end

-- A draft that never got a record goes, and so do inline boreholes that no job took.
function operations.discard()
  if not get(given.id, 'state') then purge(given.id) end
  for _, id in ipairs(given.inline) do tidy(id) end
  return true
end

function operations.touch()
  touch(given.id)
  return true
end

-- Expire old data, and return the work whose messages seem lost, with how many it could use.
function operations.sweep()
  if not redis.call('SET', prefix .. 'sweeping', 1, 'NX', 'PX', whole(given.lock_ms)) then return {} end
  for _, id in ipairs(redis.call('ZRANGEBYSCORE', EXPIRY, '-inf', whole(now), 'LIMIT', 0, 50)) do
    if unfinished(id) then
      touch(id)
    elseif #users(id) > 0 then -- it goes just after them: being needed is not a new use
      local last = now
      for _, user in ipairs(users(id)) do
        last = math.max(last, tonumber(redis.call('ZSCORE', EXPIRY, user) or 0))
      end
      redis.call('ZADD', EXPIRY, whole(last + 1), id)
    else
      purge(id)
    end
  end
  local stalled, idle = {}, redis.call('LLEN', prefix .. 'queue') == 0
  for _, id in ipairs(redis.call('SMEMBERS', ACTIVE)) do
    local count = claimable(id)
    if count > 0 and (idle or now - get(id, 'kicked') > given.patience_ms) then
      set(id, 'kicked', whole(now))
      stalled[id] = idle and count or 1
    end
  end
  return stalled
end

function operations.backlog()
  local steps, counts = 0, {}
  for _, id in ipairs(redis.call('SMEMBERS', ACTIVE)) do
    local name = get(id, 'kind') .. '/' .. get(id, 'state')
    steps, counts[name] = steps + claimable(id), (counts[name] or 0) + 1
  end
  return { steps = steps, unfinished = counts }
end

function operations.alive()
  local workers, slots = prefix .. 'workers', 0
  redis.call('ZREMRANGEBYSCORE', workers, '-inf', whole(now))
  if given.name then redis.call('ZADD', workers, whole(now + given.lease_ms), given.name) end
  for _, name in ipairs(redis.call('ZRANGE', workers, 0, -1)) do
    slots = slots + tonumber(string.match(name, '^%d+'))
  end
  return slots
end

return cjson.encode(operations[ARGV[2]]())
