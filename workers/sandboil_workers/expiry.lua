-- What goes with time. Datasets and jobs stand in USED by their last use, so that the retention
-- in force decides. Uploads under way, exports and dismissed jobs stand in EXPIRY by their end.

local function due(set_of_times, time)
  return redis.call('ZRANGEBYSCORE', set_of_times, '-inf', whole(time), 'LIMIT', 0, 50)
end

-- A record is in use for as long as anything that needs it is.
local function last_use(id)
  local last = unfinished(id) and now or tonumber(redis.call('ZSCORE', USED, id) or 0)
  for _, user in ipairs(users(id)) do last = math.max(last, last_use(user)) end
  return last
end

function operations.expire_temporary()
  for _, id in ipairs(redis.call('ZRANDMEMBER', EXPIRY, 200)) do upgrade(id) end
  for _, id in ipairs(due(EXPIRY, now)) do
    if unfinished(id) or get(id, 'retained') then touch(id) elseif not upgrade(id) then purge(id) end
  end
  return true
end

-- Remove what has not been used for `retention_ms`, and return it.
function operations.expire()
  for _, id in ipairs(due(USED, now - given.retention_ms)) do
    local last = last_use(id)
    if last > now - given.retention_ms then
      redis.call('ZADD', USED, whole(last), id)
    else
      purge(id)
    end
  end
  return purged
end
